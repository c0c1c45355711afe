import type { Class, Token } from '../../decorators/contract.js';
import type { Dependency } from '../../decorators/dependency.js';

/** The peer's own handle on the container that asks: the peer itself, or one of its children. */
export type Caller = object;

export interface ResolveOptions {
  /** Whether a `Pending` will do, where the peer's answer is asynchronous. */
  readonly wait: boolean;
  /** Whose registrations count. The peer's by default. */
  readonly caller?: Caller;
}

/** One implementation that plugwell puts into the peer. */
export interface Offer {
  /** plugwell keeps the lifetime, so the peer calls this every time and caches nothing. */
  readonly get: (caller: Caller) => unknown;
  /** The class itself beside its subclasses, or a provision: it wins over the others and over the host's own. */
  readonly preferred: boolean;
  /** Where one is asked for, another offer wins: this one is a fallback, or the other is in `prefer`. */
  readonly yields?: boolean;
  /** Its class. If the host registered that class under the same token, the offer takes that place. */
  readonly type?: Class;
}

/**
 * The bridge to a container that the host already has: its peer. `has` and `get` also answer for a class of
 * which the host keeps a singleton under another token, and for another copy of a registered contract.
 */
export interface Adapter {
  /** Whether the host itself registered `token` there. What plugwell put in does not count. */
  has(token: Token): boolean;
  /** The host's own one instance of `token`. */
  get(token: Token, options: ResolveOptions): unknown;
  /**
   * What the peer will ask for when it builds `cls`, so that the plan can check and order it: tokens,
   * `all`, `optional` and `later`. `undefined` when the class is not written for the peer.
   */
  dependenciesOf(cls: Class): readonly Dependency[] | undefined;
  /** Has the peer build a new instance of `cls`, following its own decorators. */
  build(cls: Class, options: ResolveOptions): unknown;
  /** Why the peer would refuse to build `cls`, found without building anything. */
  refusalOf(cls: Class): unknown;
  /** Whether the peer is known to have only a promise for `token`, as things stand. */
  isAsync(token: Token): boolean;
  /** Whether the host registered this very token. Cheap enough for every resolve. */
  lists(token: Token): boolean;
  /** Whether the host has a registration of `token` for a request with no name, tag or parent. */
  answers(token: Token): boolean;
  /** Whether the peer builds `token` though nobody registered it. */
  makes(token: Token): boolean;
  /** The host's own instances of `token`, without what `publish` put in or took the place of. */
  getAll(token: Token, options: ResolveOptions): unknown;
  /** Makes the peer list these, in this order, after the host's own and in place of those published before. */
  publish(offers: ReadonlyMap<Token, readonly Offer[]>): void;
  /** Runs `work`, in which the peer picks this adapter's offers over those of other containers. */
  serve<T>(work: () => T): T;
  /** An adapter to the same peer that has published nothing. */
  fork(): Adapter;
}
