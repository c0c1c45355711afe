import type { Diagnostic } from '../decorators/plug-error.js';
import type { Debug } from './catalog/find-classes.js';
import type { Channels } from './catalog/trace.js';
import type { DiscoverOptions } from './options.js';
import type { Importables } from './sources/sources.js';

/** All that differs between Node and a browser. */
export interface Platform {
  /** Completes the options from the config file, when they name no source. */
  configure(options: DiscoverOptions): Promise<DiscoverOptions>;
  /** The modules on disk that the options name. */
  listFiles(options: DiscoverOptions, debug: Debug | undefined): Promise<Importables>;
  debugger(): Debug | undefined;
  warn(diagnostic: Diagnostic): void;
  readonly channels: Channels;
}
