import { isContract, isToken, type Class, type Token } from '../../../decorators/contract.js';
import { tryCall } from '../../catalog/foreign.js';
import { nameOf } from '../../catalog/token-registry.js';
import type { Offer, ResolveOptions } from '../adapter.js';
import { OfferTable } from '../offer-table.js';
import { PeerState } from '../peer-state.js';
import {
  visibleIn,
  withRegistrations,
  notAContainer,
  type RegistrationInfo,
  type Injection,
  type Registry,
  type ResolveMode,
} from '../registry.js';

interface Registration {
  readonly provider: {
    useClass?: unknown;
    useToken?: unknown;
    useValue?: unknown;
    useFactory?: Offer['get'];
  };
  readonly options: { readonly lifecycle: number };
  readonly instance?: unknown;
}

/** tsyringe has no public way to read a registration or to drop one. */
interface Internals {
  readonly parent?: Internals;
  readonly _registry: {
    readonly _registryMap: Map<Token, readonly Registration[]>;
    get?: (token: Token) => Registration | null;
  };
  resolve(token: Token): unknown;
  resolveAll(token: Token): unknown[];
  construct(cls: Class): unknown;
}

/** What tsyringe's parameter decorators record. */
interface Descriptor {
  readonly token: unknown;
  readonly multiple?: boolean;
  readonly isOptional?: boolean;
}

const lifecycles = { transient: 0, singleton: 1, containerScoped: 3 };
const building = Symbol('plugwell.building');

export class TsyringeRegistry implements Registry<Registration> {
  readonly #container: Internals;
  readonly #map: Map<Token, readonly Registration[]>;
  readonly #offers: OfferTable<Registration> = new OfferTable(this);

  constructor(container: unknown) {
    const map = (container as Partial<Internals> | undefined)?._registry?._registryMap;
    if (!(map instanceof Map)) throw notAContainer('tsyringeAdapter', 'tsyringe 4');
    this.#container = container as Internals;
    this.#map = map;
  }

  /** That of the root container, because a child reads its parents' registrations. */
  get state(): PeerState {
    let root = this.#container;
    while (root.parent) root = root.parent;
    return PeerState.of(root._registry);
  }

  own(token: Token): readonly Registration[] {
    return this.#map.get(token) ?? [];
  }

  inherited(token: Token): readonly Registration[] {
    for (let each = this.#container.parent; each; each = each.parent) {
      const list = each._registry._registryMap.get(token);
      if (list?.length) return list;
    }
    return [];
  }

  *tokens(): Iterable<Token> {
    for (let each: Internals | undefined = this.#container; each; each = each.parent)
      yield* each._registry._registryMap.keys();
  }

  write(token: Token, registrations: readonly Registration[]): void {
    if (registrations.length > 0) this.#map.set(token, [...registrations]);
    else this.#map.delete(token);
  }

  create(_token: Token, get: Offer['get']): Registration {
    // `resolve` takes the last registration, but the list must stay in the order for `resolveAll`. So the
    // lookup is overridden. An interceptor would not do, because child containers do not inherit it.
    const registry = this.#container._registry;
    if (!Object.hasOwn(registry, 'get')) registry.get = (token) => this.#registrationForOne(token);
    return { provider: { useFactory: get }, options: { lifecycle: lifecycles.transient } };
  }

  release(): void {
    const hasOffers = [...this.#map.values()].some((list) => list.some((each) => this.#offers.isOffer(each)));
    if (!hasOffers) delete this.#container._registry.get;
  }

  factoryOf({ provider }: Registration): object | undefined {
    return provider.useFactory;
  }

  describe({
    provider: { useClass, useToken, useValue },
    options,
    instance,
  }: Registration): RegistrationInfo {
    const isCached = [lifecycles.singleton, lifecycles.containerScoped].includes(options.lifecycle);
    return {
      type: typeof useClass === 'function' ? (useClass as Class) : undefined,
      target: unwrapDelayed(useToken ?? (isDelayed(useClass) ? useClass : undefined)) as Token | undefined,
      instance: useValue ?? (isDelayed(useClass) || isDelayed(useToken) ? undefined : instance),
      isShared: isCached || useValue !== undefined,
    };
  }

  resolve(
    token: Token,
    registrations: readonly Registration[],
    mode: ResolveMode,
    { caller }: ResolveOptions,
  ): unknown {
    const container = (caller as Internals | undefined) ?? this.#container;
    return withRegistrations(this, token, registrations, () =>
      mode === 'all' ? container.resolveAll(token) : container.resolve(token),
    );
  }

  injectionsOf(cls: Class): { injections: Injection[]; isDecorated: boolean } {
    // @injectable writes the parameter decorators' records over the reflected types, where subclasses find them.
    const parameters: unknown[] = Object.assign(
      [...(Reflect.getMetadata('design:paramtypes', cls) ?? [])],
      Reflect.getOwnMetadata('injectionTokens', cls),
    );
    parameters.length = Math.max(parameters.length, cls.length);
    const injections = Array.from(parameters, (each): Injection => {
      const { token, multiple, isOptional }: Descriptor = isDescriptor(each) ? each : { token: each };
      return { token: unwrapDelayed(token), isMultiple: multiple, isOptional, isDelayed: isDelayed(token) };
    });
    return { injections, isDecorated: Reflect.hasMetadata('injectionTokens', cls) };
  }

  makes(cls: Class): boolean {
    return this.injectionsOf(cls).injections.every((each) => each.token !== undefined);
  }

  build(cls: Class, _builder: object, options: ResolveOptions): unknown {
    const registration = { provider: { useClass: cls }, options: { lifecycle: lifecycles.transient } };
    return this.resolve(building, [registration], 'one', options);
  }

  /** tsyringe has no planning step, so this follows the classes that it would construct. */
  plan(cls: Class): void {
    const planned = new Set<Class>();
    const follow = (type: Class, path: readonly Class[]): void => {
      const chain = [...path, type];
      if (path.includes(type)) throw new Error(`${chain.map(nameOf).join(' → ')} is a cycle`);
      if (planned.has(type)) return;
      planned.add(type);
      if (!this.#knowsParametersOf(type))
        throw new Error(`${nameOf(type)} has parameters and no @injectable()`);
      for (const injection of this.injectionsOf(type).injections)
        for (const each of this.#classesFor(injection, type)) follow(each, chain);
    };
    follow(cls, []);
  }

  /** The classes that tsyringe would construct for a parameter of `owner`. Throws if it has no answer. */
  #classesFor({ token, isMultiple, isOptional, isDelayed: isLate }: Injection, owner: Class): Class[] {
    if (isLate || !isToken(token)) return [];
    const registrations = visibleIn(this, token);
    if (registrations.length > 0) {
      return registrations
        .slice(isMultiple ? 0 : -1)
        .map((each) => this.describe(each))
        .flatMap(({ type, instance }) => (type && !instance ? [type] : []));
    }
    if (typeof token === 'function' && !isContract(token)) return [token];
    if (isOptional && !isContract(token)) return [];
    const name = typeof token === 'function' ? nameOf(token) : String(token);
    throw new Error(`${nameOf(owner)} injects ${name}, under which nothing is registered`);
  }

  /**
   * The table of @injectable classes is private. tsyringe reads it, and refuses a class with parameters that is
   * not in it, before it asks for a way to resolve them: the call is stopped at that point.
   */
  #knowsParametersOf(cls: Class): boolean {
    if (cls.length === 0) return true;
    let isKnown = false;
    const stop = (): never => {
      isKnown = true;
      throw new Error('Only planning.');
    };
    const container: Internals = Object.create(this.#container, { resolveParams: { value: stop } });
    tryCall(() => container.construct(cls));
    return isKnown;
  }

  #registrationForOne(token: Token): Registration | null {
    const list = this.own(token);
    const last = list.at(-1);
    return (
      (last && list.length > 1 && this.#offers.isOffer(last) ? this.#offers.chosenIn(list).at(-1) : last) ??
      null
    );
  }
}

function isDescriptor(value: unknown): value is Descriptor {
  return typeof value === 'object' && value !== null && 'token' in value;
}

function isDelayed(value: unknown): value is { wrap(): unknown } {
  return typeof value === 'object' && value !== null && 'createProxy' in value && 'wrap' in value;
}

function unwrapDelayed(token: unknown): unknown {
  return isDelayed(token) ? token.wrap() : token;
}
