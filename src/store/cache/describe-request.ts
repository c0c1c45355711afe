import type { Lookup } from '../../loader/resolver.js';
import type { ScannedFile } from '../../scan/find-files.js';

/** Files to describe, and how their host loads modules. It is plain data, so that it can be sent to a worker. */
export interface DescribeRequest {
  readonly root: string;
  readonly files: readonly ScannedFile[];
  /** The other scanned files, which may declare classes that `files` re-export. */
  readonly others: readonly ScannedFile[];
  readonly lookup: Lookup | undefined;
  /** The files and folders whose modules the host evaluates itself. */
  readonly ownedPaths: ReadonlySet<string>;
  /** The modules that were given as text, by path. */
  readonly texts: ReadonlyMap<string, string>;
  /** Where compiled code is kept. */
  readonly cacheDir: string | undefined;
  readonly timeout: number;
  /** The descriptions will be merged with those of other requests, which load other files. */
  readonly isPartial: boolean;
}
