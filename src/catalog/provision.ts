import { aToken, type Token } from '../../decorators/contract.js';
import type { Lifetime } from '../../decorators/declaration.js';
import type { Arguments, Dependency, Injected } from '../../decorators/dependency.js';
import { isPlugContext } from '../../decorators/plug-context.js';
import { aLifetime } from '../../decorators/plug.js';
import { aFunction, anArray, check, checkOptions, isRecord, type Rule } from '../../decorators/rules.js';
import type { Definition } from './definition.js';
import { leftOut } from './diagnostic.js';
import type { Entry } from './entry.js';
import type { TokenRegistry } from './token-registry.js';
import { readNeeds } from './needs.js';

/** Something that the host supplies itself. Made by {@link value}, {@link factory} or {@link perScope}. */
export interface Provision {
  readonly '~provision': 'host' | 'factory' | 'scope';
  readonly token: Token;
  readonly lifetime: Lifetime;
  readonly inject: readonly Dependency[];
  readonly create: (values: readonly unknown[]) => unknown;
}

export interface FactoryOptions<List> {
  /** The function's arguments, in order. */
  readonly inject?: List;
  readonly lifetime?: Lifetime;
}

type Supplied<K> = K extends string | symbol ? unknown : Injected<K>;

export const aProvision: Rule = [
  'made by value(), factory() or perScope()',
  (each) => isRecord(each) && '~provision' in each,
];

const aProvidable: Rule = [
  `${aToken[0]} other than PlugContext`,
  (each) => aToken[1](each) && !isPlugContext(each),
];

/** Supplies a finished value. The container neither starts nor stops it. */
export function value<K extends Token>(token: K, instance: Supplied<K>): Provision {
  check('value(): the token', token, aProvidable);
  return { '~provision': 'host', token, lifetime: 'singleton', inject: [], create: () => instance };
}

/** Supplies what a function returns or promises. The container starts and stops the result. */
export function factory<K extends Token, const List extends readonly Dependency[] = []>(
  token: K,
  make: (...values: Extract<Arguments<List>, readonly unknown[]>) => Supplied<K> | Promise<Supplied<K>>,
  options: FactoryOptions<List> = {},
): Provision {
  check('factory(): the token', token, aProvidable);
  check('factory(): its second argument', make, aFunction);
  checkOptions('factory()', options, { inject: anArray, lifetime: aLifetime });
  const { lifetime = 'singleton', inject = [] } = options;
  return {
    '~provision': 'factory',
    token,
    lifetime,
    inject,
    create: (values) => Reflect.apply(make, undefined, values),
  };
}

/** Declares that `createScope` will be given a value for `token`, so that the graph is checked at start-up. */
export function perScope(token: Token): Provision {
  check('perScope(): the token', token, aProvidable);
  return { '~provision': 'scope', token, lifetime: 'scoped', inject: [], create: () => undefined };
}

/** Reads the host's provisions into entries. Several for one token keep the order in which they were given. */
export function describeProvisions(provisions: readonly Provision[], tokens: TokenRegistry): Definition[] {
  const counts = new Map<string, number>();
  return provisions.map(({ '~provision': maker, token, lifetime, inject, create }, order) => {
    const ref = tokens.refOf(token);
    const count = (counts.get(ref.name) ?? 0) + 1;
    counts.set(ref.name, count);
    const { needs, asks, filters, finding } = readNeeds(
      inject,
      tokens,
      (at) => `argument ${at + 1} of its factory`,
    );
    const entry: Entry = {
      key: tokens.newKey(),
      id: `provide:${ref.name}${count > 1 ? `#${count}` : ''}`,
      kind: 'provided',
      displayName: typeof token === 'string' ? token : ref.name,
      lifetime,
      order,
      contracts: [ref],
      bases: [],
      members: ref.members ?? [],
      needs,
      // Only calling a factory shows whether it returns a promise.
      starts: maker === 'factory' || undefined,
    };
    return {
      entry: finding ? { ...entry, fault: leftOut(entry, finding) } : entry,
      factory: { maker, create, contracts: [token], asks, filters },
    };
  });
}
