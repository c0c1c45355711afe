import type { Class, Token } from '../../../decorators/contract.js';
import { buildWithHooks, isConditional, unwrapLazy } from './classes.js';
import { PeerState } from '../peer-state.js';
import {
  haveSameItems,
  notAContainer,
  visibleIn,
  type RegistrationInfo,
  type Injection,
  type Registry,
  type ResolveMode,
} from '../registry.js';

interface Request {
  readonly serviceIdentifier: Token;
  readonly tags: ReadonlyMap<unknown, unknown>;
  getAncestor(): Request | undefined;
}

interface Binding {
  readonly type: string;
  readonly scope?: string;
  readonly implementationType?: Class;
  readonly targetServiceIdentifier?: Token;
  readonly value?: unknown;
  readonly cache?: { readonly isRight: boolean; readonly value: unknown };
  isSatisfiedBy: (request: Request) => boolean;
}

/** What inversify hands to a plugin. */
interface Context {
  readonly bindingService: {
    get(token: Token): Iterable<Binding> | undefined;
    getNonParentBindings(token: Token): Iterable<Binding> | undefined;
    getBoundServices(): Iterable<Token>;
    removeAllByServiceId(token: Token): void;
    set(binding: Binding): void;
  };
  readonly planResultCacheService: { clearCache(): void };
}

interface Syntax {
  inTransientScope(): { when(test: Binding['isSatisfiedBy']): unknown };
}

interface Container {
  bind(token: Token): { to(cls: Class): Syntax; toDynamicValue(get: () => unknown): Syntax };
  get(token: Token, options?: object): unknown;
  getAsync(token: Token, options?: object): Promise<unknown>;
  getAll(token: Token): unknown[];
  isCurrentBound(token: Token): boolean;
  register(plugin: new (container: Container, context: Context) => object): void;
}

interface Element {
  readonly kind: number;
  readonly value?: unknown;
  readonly optional?: boolean;
}

interface ClassMetadata {
  readonly constructorArguments: readonly (Element | undefined)[];
  readonly properties: ReadonlyMap<PropertyKey, Element>;
  readonly lifecycle: Record<'postConstructMethodNames' | 'preDestroyMethodNames', Iterable<PropertyKey>>;
}

const kinds = { multiple: 0, unmanaged: 2 };
const isPlugin = Symbol.for('@inversifyjs/plugin/isPlugin');
const buildTag = Symbol('plugwell.build');

/**
 * The constraint of the binding through which a class is built. That binding is under the class itself, not
 * under a private token, so that the host's `whenParentIs(TheClass)` holds.
 */
const isBuildRequest = ({ tags }: Request): boolean => tags.has(buildTag);
const isBuildBinding = (binding: Binding): boolean => binding.isSatisfiedBy === isBuildRequest;

export function isInversify7(container: unknown): container is Container {
  const { register, isCurrentBound } = (container ?? {}) as Partial<Container>;
  return typeof register === 'function' && typeof isCurrentBound === 'function';
}

/** inversify 7 and 8, which differ in nothing that is used here. */
export class Inversify7Registry implements Registry<Binding> {
  /** Not shared with the parent, which is private. No binding is swapped, and a request names its builder. */
  readonly state: PeerState;
  readonly #container: Container;
  readonly #context: Context;
  /** By token, a child with only the host's bindings. Swapping bindings would clear the plan cache. */
  readonly #children = new Map<Token, { registrations: readonly Binding[]; child: Container }>();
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
  }

  create(token: Token, get: () => unknown, isChosen: (builder?: object) => boolean): Binding {
    this.#container
      .bind(token)
      .toDynamicValue(get)
      .inTransientScope()
      .when(
        (request) =>
          !isBuildRequest(request) && (!this.#asksForOne(request, token) || isChosen(builderOf(request))),
      );
    return this.#bound(token).at(-1)!;
  }

  factoryOf({ type, value }: Binding): object | undefined {
    return type === 'DynamicValue' ? (value as object) : undefined;
  }

  describe({ type, scope, value, cache, ...binding }: Binding): RegistrationInfo {
    return {
      type: binding.implementationType,
      target: binding.targetServiceIdentifier,
      instance: cache?.isRight ? cache.value : type === 'ConstantValue' ? value : undefined,
      isShared: scope === 'Singleton',
      isConditional: isConditional(binding.isSatisfiedBy),
    };
  }

  resolve(token: Token, registrations: readonly Binding[], mode: ResolveMode): unknown {
    if (mode === 'exact' && isConditional(registrations[0]!.isSatisfiedBy))
      return this.#resolveUnconditionally(token, registrations[0]!);
    const container = haveSameItems(visibleIn(this, token), registrations)
      ? this.#container
      : this.#childFor(token, registrations);
    return mode === 'all' ? container.getAll(token) : container.get(token);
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

  build(cls: Class, builder: object): unknown {
    const container = this.#container;
    if (!this.#bound(cls).some(isBuildBinding))
      container.bind(cls).to(cls).inTransientScope().when(isBuildRequest);
    const lifecycle = metadataOf(cls)?.lifecycle;
    const hooks = {
      postConstruct: [...(lifecycle?.postConstructMethodNames ?? [])],
      preDestroy: [...(lifecycle?.preDestroyMethodNames ?? [])],
    };
    // Plans are cached by tag, and each container needs its own.
    const options = { tag: { key: buildTag, value: builder } };
    return buildWithHooks(cls, hooks, (wait) =>
      wait ? container.getAsync(cls, options) : container.get(cls, options),
    );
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
  #resolveUnconditionally(token: Token, binding: Binding): unknown {
    const { isSatisfiedBy } = binding;
    binding.isSatisfiedBy = (): boolean => true;
    try {
      return this.#childWith([binding]).get(token);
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
    // The constructor of a host's subclass may take other arguments.
    let prototype: object = Object.getPrototypeOf(this.#container);
    while ('isCurrentBound' in Object.getPrototypeOf(prototype)) prototype = Object.getPrototypeOf(prototype);
    const child: Container = Reflect.construct(prototype.constructor, [{ parent: this.#container }]);
    const { bindingService } = contextOf(child);
    for (const each of bindings) bindingService.set(each);
    return child;
  }
}

/** The adapter whose build led to this request, even if it builds in a child container. */
function builderOf(request: Request): object | undefined {
  const ancestor = request.getAncestor();
  return ancestor ? builderOf(ancestor) : (request.tags.get(buildTag) as object | undefined);
}

function contextOf(container: Container): Context {
  let given: Context | undefined;
  container.register(
    class {
      readonly [isPlugin] = true;
      constructor(_container: Container, context: Context) {
        given = context;
      }
      load(): void {}
    },
  );
  if (typeof given?.bindingService?.getBoundServices !== 'function')
    throw notAContainer('inversifyAdapter', 'inversify 6.2, 7.11 or 8');
  return given;
}

function metadataOf(cls: Class): ClassMetadata | undefined {
  return Reflect.getOwnMetadata('@inversifyjs/core/classMetadataReflectKey', cls);
}
