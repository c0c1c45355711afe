import type { Class, Token } from '../../decorators/contract.js';
import { PlugError } from '../../decorators/plug-error.js';
import type { Offer, ResolveOptions } from './adapter.js';
import type { PeerState } from './peer-state.js';

/** What is known about a registration without resolving it. */
export interface RegistrationInfo {
  /** The class that it builds. */
  readonly type?: Class;
  /** The token that it is an alias of. */
  readonly target?: Token;
  /** The value that it holds, or the singleton that it has built. */
  readonly instance?: unknown;
  readonly isShared: boolean;
  /** Whether it answers some requests only, as a named binding does. */
  readonly isConditional?: boolean;
  /** Whether it is known to give a promise, which the peer awaits. */
  readonly isAsync?: boolean;
}

/** A constructor parameter or a property that the peer injects. */
export interface Injection {
  /** `undefined` when the metadata has a gap, and `null` when the peer is to inject nothing. */
  readonly token: unknown;
  readonly isMultiple?: boolean;
  readonly isOptional?: boolean;
  /** Whether the peer injects a proxy, which resolves the token on first use. */
  readonly isDelayed?: boolean;
}

/** `'exact'` resolves a single registration and ignores its conditions. */
export type ResolveMode = 'one' | 'all' | 'exact';

/** All that differs between the peers. `R` is the peer's own record of one registration. */
export interface Registry<R extends object> {
  readonly state: PeerState;
  /** The registrations in the container itself. */
  own(token: Token): readonly R[];
  /** The registrations of the nearest parent that has any. Called only when `own` is empty. */
  inherited(token: Token): readonly R[];
  /** Every registered token, the parents' too. */
  tokens(): Iterable<Token>;
  /** Replaces `own(token)`, and runs none of the peer's hooks. */
  write(token: Token, registrations: readonly R[]): void;
  /** A registration that calls `get` each time. `isChosen` tells if it answers a request for one instance. */
  create(token: Token, get: Offer['get'], isChosen: (builder?: object) => boolean): R;
  /** The factory function of a registration, if it has one. */
  factoryOf(registration: R): object | undefined;
  describe(registration: R): RegistrationInfo;
  /** Resolves `token` as if it had only these registrations. */
  resolve(token: Token, registrations: readonly R[], mode: ResolveMode, options: ResolveOptions): unknown;
  /** What the peer injects into `cls`, and whether the class has the peer's decorators. */
  injectionsOf(cls: Class): { readonly injections: readonly Injection[]; readonly isDecorated: boolean };
  /** Whether the peer builds the class though nobody registered it. */
  makes(cls: Class): boolean;
  /** Returns a new instance or a `Pending` for one. `builder` identifies the plugwell container. */
  build(cls: Class, builder: object, options: ResolveOptions): unknown;
  /** Throws what `build` would throw before any constructor ran. It builds nothing. */
  plan(cls: Class, builder: object): void;
  /** Whether the class has a hook of the peer's that makes building it asynchronous. */
  buildsAsync?(cls: Class): boolean;
  /** Called when an adapter has taken all its offers out. */
  release?(): void;
}

/** Runs `work` while the token has only these registrations. */
export function withRegistrations<R extends object, T>(
  registry: Registry<R>,
  token: Token,
  registrations: readonly R[],
  work: () => T,
): T {
  const own = registry.own(token);
  if (haveSameItems(visibleIn(registry, token), registrations)) return work();
  registry.write(token, registrations);
  try {
    return work();
  } finally {
    registry.write(token, own);
  }
}

/** The registrations from which the peer answers for `token`. */
export function visibleIn<R extends object>(registry: Registry<R>, token: Token): readonly R[] {
  const own = registry.own(token);
  return own.length > 0 ? own : registry.inherited(token);
}

export function haveSameItems<T>(
  a: readonly T[],
  b: readonly T[],
  equals: (a: T, b: T) => boolean = Object.is,
): boolean {
  return a.length === b.length && a.every((each, at) => equals(each, b[at]!));
}

export function notAContainer(adapter: string, peer: string): PlugError {
  return new PlugError(
    'INVALID_OPTION',
    `${adapter}(): its argument is not a container of ${peer}. Pass the container itself, or update the package.`,
  );
}
