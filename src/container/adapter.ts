import type { Token } from '../../decorators/contract.js';
import type { Peer } from '../catalog/describe-class.js';

/** One implementation that plugwell puts into the peer. */
export interface Offer {
  /** plugwell keeps the lifetime, so the peer calls this every time and caches nothing. */
  readonly get: () => unknown;
  /** Whether this is the one meant when a single instance is asked for, as a class is beside its subclasses. */
  readonly preferred: boolean;
}

/** The bridge to a container that the host already has: its peer. */
export interface Adapter extends Peer {
  /** The host's own instances of `token`, without what `publish` put in. */
  getAll(token: Token): readonly unknown[];
  /** Makes the peer list these, in this order, after the host's own and in place of those published before. */
  publish(offers: ReadonlyMap<Token, readonly Offer[]>): void;
}
