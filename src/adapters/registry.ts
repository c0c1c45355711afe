import type { Class, Token } from '../../decorators/contract.js';
import { PlugError } from '../../decorators/plug-error.js';

/** What can be told of a registration without resolving it. */
export interface Facts {
  /** The class that it builds. */
  readonly type?: Class;
  /** The token that it hands on to. */
  readonly target?: Token;
  /** The value that it holds, or the singleton that it has built. */
  readonly instance?: unknown;
  readonly isShared: boolean;
  /** Whether it answers some requests only, as a named binding does. */
  readonly isConditional?: boolean;
}

/** A constructor parameter or a property that the peer injects. */
export interface Injection {
  /** `undefined` when the metadata has a gap, and `null` when the peer is to inject nothing. */
  readonly token: unknown;
  readonly isMultiple?: boolean;
  readonly isOptional?: boolean;
  /** Whether the peer injects a stand-in, and resolves the token on first use. */
  readonly isDelayed?: boolean;
}

/** All that differs between the peers. `R` is the peer's own record of one registration. */
export interface Registry<R extends object> {
  /** The registrations in the container itself. */
  own(token: Token): readonly R[];
  /** Those of the nearest parent that has any. Asked only when `own` is empty. */
  inherited(token: Token): readonly R[];
  /** Every registered token, the parents' too. */
  tokens(): Iterable<Token>;
  /** Replaces `own(token)`, and runs none of the peer's hooks. */
  write(token: Token, registrations: readonly R[]): void;
  /** A registration that calls `get` each time, for `write`. `isChosen` says if it answers a request for one. */
  create(token: Token, get: () => unknown, isChosen: () => boolean): R;
  /** The function that a registration calls, if it is of that kind. */
  factoryOf(registration: R): object | undefined;
  factsOf(registration: R): Facts;
  /** Resolves `token` as if it had only these registrations. `'exact'` ignores the conditions of a single one. */
  resolve(token: Token, among: readonly R[], asked: 'one' | 'all' | 'exact'): unknown;
  /** What the peer injects into `cls`, and whether the class has the peer's decorators. */
  injectionsOf(cls: Class): { readonly injections: readonly Injection[]; readonly isDecorated: boolean };
  /** Whether the peer builds the class though nobody registered it. */
  makes(cls: Class): boolean;
  /** A new instance, or a promise for it. `asker` is the same for all builds of one container. */
  build(cls: Class, asker: object): unknown;
  /** Called when an adapter has taken all its offers out. */
  release?(): void;
}

/** Runs `work` while the token has only the registrations `among`. */
export function narrowed<R extends object, T>(
  registry: Registry<R>,
  token: Token,
  among: readonly R[],
  work: () => T,
): T {
  const own = registry.own(token);
  if (isSame(visibleIn(registry, token), among)) return work();
  registry.write(token, among);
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

export function isSame(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((each, at) => each === b[at]);
}

export function notAContainer(adapter: string, peer: string): PlugError {
  return new PlugError(
    'INVALID_OPTION',
    `${adapter}(): its argument is not a container of ${peer}. Pass the container itself, or update the package.`,
  );
}
