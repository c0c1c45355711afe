import type { Debug } from '../../catalog/find-classes.js';
import type { Convention } from '../../catalog/conventions.js';
import type { Loader } from '../../loader/loader.js';

export interface CacheOptions {
  readonly root: string;
  readonly loader: Loader;
  readonly conventions: readonly Convention[];
  /** An absolute folder. Without it, nothing is kept. */
  readonly cacheDir: string | undefined;
  /** What tells this host's cache from another's in the same folder. */
  readonly cacheName: unknown;
  readonly timeout: number;
  readonly debug: Debug | undefined;
}
