import { isContract, isToken, type Class, type Token } from '../../decorators/contract.js';
import { declarationOf } from '../../decorators/declaration.js';
import { all, later, optional, type Dependency } from '../../decorators/dependency.js';
import { undeclared } from '../catalog/class-dependencies.js';
import { sourceOf } from '../catalog/class-shape.js';
import type { Adapter, Offer } from '../container/adapter.js';
import { Listing, serve, servedNow } from './listing.js';
import type { Injection, Registry } from './registry.js';

/** Found classes look the same as those that the peer makes, so without a limit a long chain costs its square. */
const mostClassesFollowed = 100;

/** How many resolves are under way that may have narrowed a token, and the publishing that waits for them. */
let narrowings = 0;
const postponed: (() => void)[] = [];

/** What the adapters have in common: all but the peer's own records and metadata. */
export class PeerAdapter<R extends object> implements Adapter {
  readonly #registry: Registry<R>;
  readonly #listing: Listing<R>;
  #published: ReadonlyMap<Token, readonly Offer[]> = new Map();
  /** The token under which the host keeps a singleton of a class, or has a contract of an id. */
  #aliases: Map<Class | string, Token> | undefined;
  #areAliasesFresh: boolean = false;

  constructor(registry: Registry<R>) {
    this.#registry = registry;
    this.#listing = new Listing(registry);
  }

  fork(): Adapter {
    return new PeerAdapter(this.#registry);
  }

  lists(token: Token): boolean {
    return this.#listing.hostsOf(token).length > 0;
  }

  has(token: Token): boolean {
    if (this.lists(token)) return true;
    // One reading serves all the classes of a catalog, which are described in one go.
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

  get(token: Token): unknown {
    const hosts = this.#listing.hostsOf(token);
    const alias = hosts.length > 0 ? undefined : this.#aliasOf(token);
    if (alias === undefined) return this.#resolve(token, hosts, 'one');
    if (isContract(token)) return this.#resolve(alias, this.#listing.hostsOf(alias), 'one');
    const keeper = this.#listing.hostsOf(alias).find((each) => this.#singletonOf(each) === token);
    return keeper ? this.#resolve(alias, [keeper], 'exact') : this.#resolve(token, hosts, 'one');
  }

  getAll(token: Token): readonly unknown[] {
    const known = isContract(token) && !this.lists(token) ? (this.#aliasOf(token) ?? token) : token;
    const hosts = this.#listing.besideOffers(known, this);
    return hosts.length > 0 ? (this.#resolve(known, hosts, 'all') as unknown[]) : [];
  }

  dependenciesOf(cls: Class): readonly Dependency[] | undefined {
    const { injections, isDecorated } = this.#registry.injectionsOf(cls);
    if (!isDecorated && declarationOf(cls)) return undefined;
    return [...injections.flatMap((each) => this.#toDependency(each)), ...this.#indirect(cls, injections)];
  }

  build(cls: Class): unknown {
    return this.#registry.build(cls, servedNow() ?? this);
  }

  serve<T>(work: () => T): T {
    return serve(this, work);
  }

  publish(offers: ReadonlyMap<Token, readonly Offer[]>): void {
    if (narrowings > 0) return void postponed.push(() => this.publish(offers));
    const before = this.#published;
    this.#published = offers;
    for (const token of new Set([...before.keys(), ...offers.keys()])) {
      const now = offers.get(token) ?? [];
      if (!areSameOffers(before.get(token) ?? [], now)) this.#listing.write(token, this, now);
    }
    if (offers.size === 0) this.#registry.release?.();
  }

  #resolve(token: Token, among: readonly R[], asked: 'one' | 'all' | 'exact'): unknown {
    narrowings++;
    try {
      return this.#registry.resolve(token, among, asked);
    } finally {
      if (--narrowings === 0) for (const publish of postponed.splice(0)) publish();
    }
  }

  /** What is injected into the classes that the peer builds on the way: plugs among it must have started. */
  #indirect(cls: Class, injections: readonly Injection[]): Dependency[] {
    const followed = new Set<Class>([cls]);
    const asked = new Set<unknown>([cls, ...injections.map((each) => each.token)]);
    const queue = [...injections];
    for (const { token, isDelayed } of queue) {
      for (const type of isToken(token) && !isDelayed ? this.#builtFor(token) : []) {
        if (followed.has(type) || followed.size > mostClassesFollowed) continue;
        followed.add(type);
        for (const each of this.#registry.injectionsOf(type).injections) {
          if (each.isDelayed || asked.has(each.token) || !isToken(each.token)) continue;
          asked.add(each.token);
          queue.push({ ...each, isOptional: true });
        }
      }
    }
    return queue.slice(injections.length).flatMap((each) => this.#toDependency(each));
  }

  /** The classes that the peer has yet to build when it is asked for `token`. */
  #builtFor(token: Token): Class[] {
    const hosts = this.#listing.hostsOf(token);
    if (hosts.length === 0) return this.makes(token) ? [token as Class] : [];
    return hosts
      .map((each) => this.#registry.factsOf(each))
      .flatMap(({ type, instance, isConditional }) => (type && !instance && !isConditional ? [type] : []));
  }

  #aliasOf(token: Token): Token | undefined {
    if (typeof token !== 'function') return undefined;
    return (this.#aliases ??= this.#readAliases()).get(isContract(token) ? token.id : token);
  }

  #readAliases(): Map<Class | string, Token> {
    const aliases = new Map<Class | string, Token>();
    for (const token of this.#registry.tokens()) {
      for (const each of this.#listing.hostsOf(token)) {
        if (isContract(token) && !aliases.has(token.id)) aliases.set(token.id, token);
        const type = this.#singletonOf(each);
        if (type && !isBuiltIn(type) && !aliases.has(type)) aliases.set(type, token);
      }
    }
    return aliases;
  }

  /** The class of which a registration keeps one instance. One that only hands on will get ours. */
  #singletonOf(registration: R): Class | undefined {
    const { isShared, type, instance } = this.#registry.factsOf(registration);
    return isShared && (type || instance) ? this.#listing.classOf(registration) : undefined;
  }

  #toDependency({ token, isMultiple, isOptional, isDelayed }: Injection): Dependency[] {
    if (token === undefined) return [undeclared];
    if (!isToken(token)) return [];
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
  return (
    a.length === b.length &&
    a.every((each, at) => each.get === b[at]!.get && each.preferred === b[at]!.preferred)
  );
}
