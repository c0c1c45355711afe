import type { Diagnostic } from '../../decorators/plug-error.js';
import type { Debug } from '../catalog/find-classes.js';
import type { Channels } from '../catalog/trace.js';
import type { ContainerOptions } from '../container/interfaces.js';
import type { DiscoverOptions } from './options.js';
import type { FileSource } from './file-source.js';

/** All that differs between Node and a browser. */
export interface Platform {
  /** Completes the options from the config file, when they name no source. */
  configure(options: DiscoverOptions): Promise<DiscoverOptions>;
  /** The host's files, with those that the options name. */
  openFiles(options: DiscoverOptions, debug: Debug | undefined): FileSource;
  debugger(): Debug | undefined;
  warn(diagnostic: Diagnostic): void;
  readonly channels: Channels;
  /** Absent in a browser, where even an attempt would be reported as a breach of a Content-Security-Policy. */
  readonly generate?: ContainerOptions['generate'];
  /** `AsyncLocalStorage`, on which `scope.run` rests. Absent in a browser. */
  readonly AsyncStorage?: ContainerOptions['AsyncStorage'];
}
