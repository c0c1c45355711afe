import type { TokenRegistry } from '../catalog/token-registry.js';
import type { Channels } from '../catalog/trace.js';
import type { Generate } from './fast-constructor.js';
import type { OnDemand } from './on-demand.js';
import type { Owner } from './owner.js';
import type { PeerLink } from './peer-link.js';
import type { Reporter } from './reporter.js';

/** What all the parts of one container share. */
export interface Runtime {
  readonly linker: TokenRegistry;
  readonly reporter: Reporter;
  readonly channels: Channels;
  readonly generate: Generate | undefined;
  /** Milliseconds for one start or stop. */
  readonly timeout: number;
  readonly strict: boolean;
  readonly peer: PeerLink | undefined;
  /** Only owners with something to stop or to wait for, so that a plain scope costs the container nothing. */
  readonly owners: Set<Owner>;
  /** Present in a lazy container. */
  onDemand: OnDemand | undefined;
  isDisposed: boolean;
}
