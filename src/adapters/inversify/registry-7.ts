import type { Class, Token } from '../../../decorators/contract.js';
import { isThenable } from '../../catalog/foreign.js';
import { Pending } from '../../container/pending.js';
import type { Offer, ResolveOptions } from '../adapter.js';
import {
  buildWithHooks,
  hasAsyncPostConstruct,
  isAsyncFunction,
  isConditional,
  unwrapLazy,
} from './classes.js';
import {
  childOf,
  contextOf,
  hooksOf,
  metadataOf,
  type Ask,
  type Binding,
  type Container,
  type Context,
  type Request,
  type Resolver,
} from './internals-7.js';
import { Probe } from './probe-7.js';
import { OfferTable } from '../offer-table.js';
import { PeerState } from '../peer-state.js';
import {
  haveSameItems,
  visibleIn,
  type RegistrationInfo,
  type Injection,
  type Registry,
  type ResolveMode,
} from '../registry.js';

const kinds = { multiple: 0, unmanaged: 2 };
const buildTag = Symbol('plugwell.build');

/**
 * The constraint of the binding through which a class is built. That binding is under the class itself, not
 * under a private token, so that the host's `whenParentIs(TheClass)` holds.
 */
const isBuildRequest = ({ tags }: Request): boolean => tags.has(buildTag);
const isBuildBinding = (binding: Binding): boolean => binding.isSatisfiedBy === isBuildRequest;

/** inversify 7 and 8, which differ in nothing that is used here. */
export class Inversify7Registry implements Registry<Binding> {
  /** Not shared with the parent, which is private. No binding is swapped, and a request names its builder. */
  readonly state: PeerState;
  readonly #container: Container;
  readonly #context: Context;
  /** By token, a child with only the host's bindings. Swapping bindings would clear the plan cache. */
  readonly #children = new Map<Token, { registrations: readonly Binding[]; child: Container }>();
  /** Dropped with each write, as they hold the classes that were asked for. */
  #probes = new WeakMap<Container, Probe>();
  readonly #offers: OfferTable<Binding> = new OfferTable(this);
  readonly #autobinds: boolean;

  constructor(container: Container) {
    this.#container = container;
    this.#context = contextOf(container);
    this.state = PeerState.of(this.#context.planResultCacheService);
    // The option is private, so only its effect can be seen.
    class AutobindProbe {
      readonly isMade: boolean = true;
    }
    this.#autobinds = container.get(AutobindProbe, { optional: true }) !== undefined;
    this.write(AutobindProbe, []);
  }

  own(token: Token): readonly Binding[] {
    return this.#bound(token).filter((each) => !isBuildBinding(each));
  }

  inherited(token: Token): readonly Binding[] {
    const { bindingService } = this.#context;
    // Under autobind, looking a class up binds it.
    if (this.#autobinds && typeof token === 'function' && ![...this.tokens()].includes(token)) return [];
    return [...(bindingService.get(token) ?? [])].filter((each) => !isBuildBinding(each));
  }

  tokens(): Iterable<Token> {
    return this.#context.bindingService.getBoundServices();
  }

  write(token: Token, bindings: readonly Binding[]): void {
    const { bindingService, planResultCacheService } = this.#context;
    bindingService.removeAllByServiceId(token);
    for (const each of bindings) bindingService.set(each);
    planResultCacheService.clearCache();
    this.#children.delete(token);
    this.#probes = new WeakMap();
  }

  create(token: Token, get: Offer['get'], isChosen: (builder?: object) => boolean): Binding {
    const isSatisfiedBy = (request: Request): boolean => {
      if (isBuildRequest(request)) return false;
      const isForOne = this.#asksForOne(request, token);
      const isSpecific = isForOne || request.name !== undefined || request.tags.size > 0;
      if (isSpecific && this.#offers.hostRegistrations(token).some((each) => isKeptFor(request, each)))
        return false;
      return !isForOne || isChosen(builderOf(request));
    };
    this.#container.bind(token).toDynamicValue(get).inTransientScope().when(isSatisfiedBy);
    return this.#bound(token).at(-1)!;
  }

  factoryOf({ type, value }: Binding): object | undefined {
    return type === 'DynamicValue' ? (value as object) : undefined;
  }

  describe({ type, scope, value, cache, ...binding }: Binding): RegistrationInfo {
    const cls = binding.implementationType;
    const instance = cache?.isRight ? cache.value : type === 'ConstantValue' ? value : undefined;
    const isAsync =
      instance === undefined
        ? isAsyncFunction(value ?? binding.factory) || (cls && this.buildsAsync(cls))
        : isThenable(instance);
    return {
      type: cls,
      target: binding.targetServiceIdentifier,
      instance,
      isAsync,
      isShared: scope === 'Singleton',
      isConditional: isConditional(binding.isSatisfiedBy),
    };
  }

  resolve(
    token: Token,
    registrations: readonly Binding[],
    mode: ResolveMode,
    options: ResolveOptions,
  ): unknown {
    const ask = { serviceIdentifier: token, isMultiple: mode === 'all' };
    const { wait } = options;
    if (mode === 'exact' && isConditional(registrations[0]!.isSatisfiedBy))
      return this.#resolveUnconditionally(ask, registrations[0]!, wait);
    return haveSameItems(visibleIn(this, token), registrations)
      ? this.#get(this.#container, ask, options)
      : this.#get(this.#childFor(token, registrations), ask, { wait });
  }

  injectionsOf(cls: Class): { injections: Injection[]; isDecorated: boolean } {
    const metadata = metadataOf(cls);
    const given = metadata?.constructorArguments ?? [];
    const parameters = Array.from({ length: Math.max(cls.length, given.length) }, (_, at) => given[at]);
    return {
      injections: [...parameters, ...(metadata?.properties.values() ?? [])].map((each) => ({
        token: each?.kind === kinds.unmanaged ? null : unwrapLazy(each?.value),
        isMultiple: each?.kind === kinds.multiple,
        isOptional: each?.optional,
      })),
      isDecorated: metadata !== undefined,
    };
  }

  makes(): boolean {
    return this.#autobinds;
  }

  buildsAsync(cls: Class): boolean {
    return hasAsyncPostConstruct(cls, hooksOf(cls));
  }

  build(cls: Class, builder: object, { wait, caller }: ResolveOptions): unknown {
    const ask = this.#askToBuild(cls, builder);
    return buildWithHooks(cls, hooksOf(cls), wait, (mayWait) =>
      this.#get(this.#container, ask, { wait: mayWait, caller }),
    );
  }

  plan(cls: Class, builder: object): void {
    new Probe(this.#container).plan(this.#askToBuild(cls, builder));
  }

  #askToBuild(cls: Class, builder: object): Ask {
    if (!this.#bound(cls).some(isBuildBinding))
      this.#container.bind(cls).to(cls).inTransientScope().when(isBuildRequest);
    // Plans are cached by tag, and each container needs its own.
    return { serviceIdentifier: cls, tags: [{ key: buildTag, value: builder }] };
  }

  #get(container: Container, ask: Ask, { wait, caller }: ResolveOptions): unknown {
    if (wait && !caller) {
      if (!this.#probes.has(container)) this.#probes.set(container, new Probe(container));
      return this.#probes.get(container)!.resolve(ask);
    }
    const resolver = (caller as Resolver | undefined) ?? container;
    const { serviceIdentifier: token, isMultiple, tags } = ask;
    const options = tags && { tag: tags[0] };
    if (wait) return Pending.of(isMultiple ? resolver.getAllAsync(token) : resolver.getAsync(token, options));
    return isMultiple ? resolver.getAll(token) : resolver.get(token, options);
  }

  #bound(token: Token): Binding[] {
    return [...(this.#context.bindingService.getNonParentBindings(token) ?? [])];
  }

  /** A request does not say whether it is for one or for all, but the metadata of the asking class does. */
  #asksForOne(request: Request, token: Token): boolean {
    const requester = request.getAncestor()?.serviceIdentifier;
    if (requester === undefined) return false;
    const bindings = this.#bound(requester);
    const asks = (bindings.length > 0 ? bindings : this.inherited(requester))
      .flatMap(({ implementationType: type }) => (type ? this.injectionsOf(type).injections : []))
      .filter((each) => each.token === token);
    return asks.length > 0 && asks.every((each) => !each.isMultiple);
  }

  /** A binding does not reveal the name or tag that it requires, so its constraint is switched off. */
  #resolveUnconditionally(ask: Ask, binding: Binding, wait: boolean): unknown {
    const { isSatisfiedBy } = binding;
    binding.isSatisfiedBy = (): boolean => true;
    try {
      return this.#get(this.#childWith([binding]), ask, { wait });
    } finally {
      binding.isSatisfiedBy = isSatisfiedBy;
    }
  }

  #childFor(token: Token, registrations: readonly Binding[]): Container {
    let known = this.#children.get(token);
    if (!known || !haveSameItems(known.registrations, registrations))
      this.#children.set(token, (known = { registrations, child: this.#childWith(registrations) }));
    return known.child;
  }

  /** The child holds the very same bindings, so it shares their singletons. */
  #childWith(bindings: readonly Binding[]): Container {
    const child = childOf(this.#container);
    const { bindingService } = contextOf(child);
    for (const each of bindings) bindingService.set(each);
    return child;
  }
}

/** Whether the host made the binding for requests such as this one, by a name, a tag or a parent. */
function isKeptFor(request: Request, { isSatisfiedBy }: Binding): boolean {
  return isConditional(isSatisfiedBy) && isSatisfiedBy(request);
}

/** The adapter whose build led to this request, even if it builds in a child container. */
function builderOf(request: Request): object | undefined {
  const ancestor = request.getAncestor();
  return (request.tags.get(buildTag) as object | undefined) ?? (ancestor && builderOf(ancestor));
}
