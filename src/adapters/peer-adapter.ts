import { isContract, isToken, type Class, type Token } from '../../decorators/contract.js';
import { declarationOf } from '../../decorators/declaration.js';
import { all, later, optional, type Dependency } from '../../decorators/dependency.js';
import { isPlugContext } from '../../decorators/plug-context.js';
import { undeclared } from '../catalog/class-dependencies.js';
import { sourceOf } from '../catalog/class-shape.js';
import { tryCall } from '../catalog/foreign.js';
import type { Adapter, Offer, ResolveOptions } from './adapter.js';
import { OfferTable } from './offer-table.js';
import { haveSameItems, type Injection, type Registry, type ResolveMode } from './registry.js';

/** Found classes look like the peer's own, so without a limit a long chain takes quadratic time. */
const maxClassesFollowed = 100;

/** The logic that all adapters share. A `Registry` supplies the peer's own records and metadata. */
export class PeerAdapter<R extends object> implements Adapter {
  readonly #registry: Registry<R>;
  readonly #offers: OfferTable<R>;
  #published: ReadonlyMap<Token, readonly Offer[]> = new Map();
  /** The host's token for the class of each of its singletons, and for the id of each of its contracts. */
  #aliases: Map<Class | string, Token> | undefined;
  #areAliasesFresh: boolean = false;

  constructor(registry: Registry<R>) {
    this.#registry = registry;
    this.#offers = new OfferTable(registry);
  }

  fork(): Adapter {
    return new PeerAdapter(this.#registry);
  }

  lists(token: Token): boolean {
    return this.#offers.hostRegistrations(token).length > 0;
  }

  answers(token: Token): boolean {
    return this.#offers.hostRegistrations(token).some((each) => !this.#registry.describe(each).isConditional);
  }

  has(token: Token): boolean {
    if (this.lists(token)) return true;
    // The classes of a catalog are described in one tick, so the aliases are read once for all of them.
    if (!this.#areAliasesFresh) {
      this.#aliases = undefined;
      this.#areAliasesFresh = true;
      queueMicrotask(() => (this.#areAliasesFresh = false));
    }
    return this.#aliasOf(token) !== undefined;
  }

  makes(token: Token): boolean {
    if (typeof token !== 'function' || isContract(token) || isBuiltIn(token)) return false;
    // A marked class that the peer made would be neither started nor stopped.
    return !declarationOf(token) && this.#registry.makes(token);
  }

  isAsync(token: Token): boolean {
    const hosts = this.#offers.hostRegistrations(token);
    if (hosts.length > 0) return hosts.some((each) => this.#registry.describe(each).isAsync);
    return typeof token === 'function' && this.#registry.buildsAsync?.(token) === true;
  }

  get(token: Token, options: ResolveOptions): unknown {
    const hosts = this.#offers.hostRegistrations(token);
    const alias = hosts.length > 0 ? undefined : this.#aliasOf(token);
    if (alias === undefined) return this.#resolve(token, hosts, 'one', options);
    const aliased = this.#offers.hostRegistrations(alias);
    if (isContract(token)) return this.#resolve(alias, aliased, 'one', options);
    const singleton = aliased.find((each) => this.#singletonOf(each) === token);
    return singleton
      ? this.#resolve(alias, [singleton], 'exact', options)
      : this.#resolve(token, hosts, 'one', options);
  }

  getAll(token: Token, options: ResolveOptions): unknown {
    const known = isContract(token) && !this.lists(token) ? (this.#aliasOf(token) ?? token) : token;
    const isFound = (each: R): boolean =>
      this.#registry.describe(each).isConditional === true &&
      (this.#published.get(known) ?? []).some(({ type }) => type && type === this.#offers.classOf(each));
    const hosts = this.#offers.notReplacedBy(known, this).filter((each) => !isFound(each));
    return hosts.length > 0 ? this.#resolve(known, hosts, 'all', options) : [];
  }

  dependenciesOf(cls: Class): readonly Dependency[] | undefined {
    const { injections, isDecorated } = this.#registry.injectionsOf(cls);
    if (!isDecorated && declarationOf(cls)) return undefined;
    return [
      ...injections.flatMap((each) => this.#toDependency(each)),
      ...this.#indirectDependencies(cls, injections),
    ];
  }

  build(cls: Class, options: ResolveOptions): unknown {
    return this.#registry.build(cls, this.#registry.state.builder ?? this, options);
  }

  refusalOf(cls: Class): unknown {
    const planned = tryCall(() => this.serve(() => this.#registry.plan(cls, this)));
    return planned.ok ? undefined : planned.error;
  }

  serve<T>(work: () => T): T {
    return this.#registry.state.buildFor(this, work);
  }

  publish(offers: ReadonlyMap<Token, readonly Offer[]>): void {
    this.#registry.state.afterResolves(() => this.#write(offers));
  }

  #write(offers: ReadonlyMap<Token, readonly Offer[]>): void {
    const before = this.#published;
    this.#published = offers;
    for (const token of new Set([...before.keys(), ...offers.keys()])) {
      const now = offers.get(token) ?? [];
      if (!areSameOffers(before.get(token) ?? [], now)) this.#offers.write(token, this, now);
    }
    if (offers.size === 0) this.#registry.release?.();
  }

  #resolve(token: Token, registrations: readonly R[], mode: ResolveMode, options: ResolveOptions): unknown {
    return this.#registry.state.duringResolve(() =>
      this.#registry.resolve(token, registrations, mode, options),
    );
  }

  /** The dependencies of the classes that the peer builds for `cls`. The plugs among them must start first. */
  #indirectDependencies(cls: Class, injections: readonly Injection[]): Dependency[] {
    const followed = new Set<Class>([cls]);
    const seen = new Set<unknown>([cls, ...injections.map((each) => each.token)]);
    const queue = [...injections];
    for (const { token, isDelayed } of queue) {
      for (const type of isToken(token) && !isDelayed ? this.#builtFor(token) : []) {
        if (followed.has(type) || followed.size > maxClassesFollowed) continue;
        followed.add(type);
        for (const each of this.#registry.injectionsOf(type).injections) {
          if (each.isDelayed || seen.has(each.token) || !isToken(each.token)) continue;
          seen.add(each.token);
          queue.push({ ...each, isOptional: true });
        }
      }
    }
    return queue.slice(injections.length).flatMap((each) => this.#toDependency(each));
  }

  /** The classes that the peer has yet to build when it is asked for `token`. */
  #builtFor(token: Token): Class[] {
    const hosts = this.#offers.hostRegistrations(token);
    if (hosts.length === 0) return this.makes(token) ? [token as Class] : [];
    return hosts
      .map((each) => this.#registry.describe(each))
      .flatMap(({ type, instance, isConditional }) => (type && !instance && !isConditional ? [type] : []));
  }

  #aliasOf(token: Token): Token | undefined {
    if (typeof token !== 'function') return undefined;
    return (this.#aliases ??= this.#readAliases()).get(isContract(token) ? token.id : token);
  }

  #readAliases(): Map<Class | string, Token> {
    const aliases = new Map<Class | string, Token>();
    for (const token of this.#registry.tokens()) {
      for (const each of this.#offers.hostRegistrations(token)) {
        if (isContract(token) && !aliases.has(token.id)) aliases.set(token.id, token);
        const type = this.#singletonOf(each);
        if (type && !isBuiltIn(type) && !aliases.has(type)) aliases.set(type, token);
      }
    }
    return aliases;
  }

  /** The class of a registration's singleton. An alias has none: it resolves to plugwell's instance. */
  #singletonOf(registration: R): Class | undefined {
    const { isShared, type, instance } = this.#registry.describe(registration);
    return isShared && (type || instance) ? this.#offers.classOf(registration) : undefined;
  }

  #toDependency({ token, isMultiple, isOptional, isDelayed }: Injection): Dependency[] {
    if (token === undefined) return [undeclared];
    if (!isToken(token)) return [];
    if (isPlugContext(token)) return [token];
    // A compiler records `Object` or `Number` for a parameter that is typed as an interface or a primitive.
    if (typeof token === 'function' && isBuiltIn(token) && !this.lists(token))
      return isMultiple || isOptional || this.#registry.makes(token) ? [] : [undeclared];
    const dependency = isMultiple ? all(token) : isOptional ? optional(token) : token;
    return [isDelayed ? later(() => dependency) : dependency];
  }
}

function isBuiltIn(cls: Class): boolean {
  return /\{\s*\[native code\]\s*\}$/.test(sourceOf(cls).slice(-40));
}

function areSameOffers(a: readonly Offer[], b: readonly Offer[]): boolean {
  return haveSameItems(
    a,
    b,
    (one, other) => one.get === other.get && one.preferred === other.preferred && one.yields === other.yields,
  );
}
