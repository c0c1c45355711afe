import type { Lookup } from '../../loader/resolver.js';
import type { ScannedFile } from '../../scan/find-files.js';

/** How a host loads modules, as data that can cross to a worker. */
export interface Loading {
  readonly lookup: Lookup | undefined;
  /** The files and folders whose modules it evaluates itself. */
  readonly places: ReadonlySet<string>;
  /** Modules that are no file, by the path that they stand at. */
  readonly texts: ReadonlyMap<string, string>;
}

/** Files to describe as a host would see them. */
export interface Job extends Loading {
  readonly root: string;
  readonly files: readonly ScannedFile[];
  /** The other scanned files, which may be the homes of classes that these re-export. */
  readonly others: readonly ScannedFile[];
  readonly timeout: number;
  /** Its descriptions will stand beside those of other jobs, which load other files. */
  readonly isPartial: boolean;
}
