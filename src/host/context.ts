import type { Debug } from '../catalog/find-classes.js';
import type { ContainerOptions } from '../container/interfaces.js';
import type { Connection } from '../container/connection.js';
import type { FileSource } from './file-source.js';
import type { DiscoverOptions } from './options.js';

/** What the stages of one `discover` work with, for as long as its container lives. */
export interface HostContext extends ContainerOptions {
  readonly options: DiscoverOptions;
  readonly files: FileSource;
  readonly debug: Debug | undefined;
  readonly external?: Connection;
}
