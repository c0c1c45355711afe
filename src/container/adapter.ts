import type { Class, Token } from '../../decorators/contract.js';
import type { Dependency } from '../../decorators/dependency.js';

/** One implementation that plugwell puts into the peer. */
export interface Offer {
  /** plugwell keeps the lifetime, so the peer calls this every time and caches nothing. */
  readonly get: () => unknown;
  /** Whether this is the one meant when a single instance is asked for, as a class is beside its subclasses. */
  readonly preferred: boolean;
}

/** The bridge to a container that the host already has: its peer. */
export interface Adapter {
  /** Whether the host itself registered `token` there. What `publish` put in does not count. */
  has(token: Token): boolean;
  /** The host's own one instance of `token`. */
  get(token: Token): unknown;
  /** The host's own instances of `token`, without what `publish` put in. */
  getAll(token: Token): readonly unknown[];
  /**
   * What the peer will ask for when it builds `cls`, so that the plan can check and order it: tokens,
   * `all`, `optional` and `later`. `undefined` when the class is not written for the peer.
   */
  dependenciesOf(cls: Class): readonly Dependency[] | undefined;
  /** Has the peer build a new instance of `cls`, following its own decorators. */
  build(cls: Class): unknown;
  /** Makes the peer list these, in this order, after the host's own and in place of those published before. */
  publish(offers: ReadonlyMap<Token, readonly Offer[]>): void;
}
