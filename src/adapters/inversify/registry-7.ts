import type { Class, Token } from '../../../decorators/contract.js';
import { buildWithHooks, isConditional, unwrapped } from './classes.js';
import { isSame, notAContainer, visibleIn, type Facts, type Injection, type Registry } from '../registry.js';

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
const isBuilding = ({ tags }: Request): boolean => tags.has(buildTag);
const isBuilder = (binding: Binding): boolean => binding.isSatisfiedBy === isBuilding;

export function isInversify7(container: unknown): container is Container {
  const { register, isCurrentBound } = (container ?? {}) as Partial<Container>;
  return typeof register === 'function' && typeof isCurrentBound === 'function';
}

/** inversify 7 and 8, which differ in nothing that is used here. */
export class Inversify7Registry implements Registry<Binding> {
  readonly #container: Container;
  readonly #context: Context;
  /** For each token that has offers too, a child with the host's bindings alone. Narrowing would drop all plans. */
  readonly #children = new Map<Token, { among: readonly Binding[]; child: Container }>();
  readonly #autobinds: boolean;

  constructor(container: Container) {
    this.#container = container;
    this.#context = contextOf(container);
    // The option is private, so only its effect can be seen.
    class AutobindProbe {
      readonly isMade: boolean = true;
    }
    this.#autobinds = container.get(AutobindProbe, { optional: true }) !== undefined;
    this.write(AutobindProbe, []);
  }

  own(token: Token): readonly Binding[] {
    return this.#bound(token).filter((each) => !isBuilder(each));
  }

  inherited(token: Token): readonly Binding[] {
    const { bindingService } = this.#context;
    // Under autobind, looking a class up binds it.
    if (this.#autobinds && typeof token === 'function' && ![...this.tokens()].includes(token)) return [];
    return [...(bindingService.get(token) ?? [])].filter((each) => !isBuilder(each));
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

  create(token: Token, get: () => unknown, isChosen: () => boolean): Binding {
    this.#container
      .bind(token)
      .toDynamicValue(get)
      .inTransientScope()
      .when((request) => !isBuilding(request) && (!this.#asksForOne(request, token) || isChosen()));
    return this.#bound(token).at(-1)!;
  }

  factoryOf({ type, value }: Binding): object | undefined {
    return type === 'DynamicValue' ? (value as object) : undefined;
  }

  factsOf({ type, scope, value, cache, ...binding }: Binding): Facts {
    return {
      type: binding.implementationType,
      target: binding.targetServiceIdentifier,
      instance: cache?.isRight ? cache.value : type === 'ConstantValue' ? value : undefined,
      isShared: scope === 'Singleton',
      isConditional: isConditional(binding.isSatisfiedBy),
    };
  }

  resolve(token: Token, among: readonly Binding[], asked: 'one' | 'all' | 'exact'): unknown {
    if (asked === 'exact' && isConditional(among[0]!.isSatisfiedBy)) return this.#force(token, among[0]!);
    const container = isSame(visibleIn(this, token), among) ? this.#container : this.#childFor(token, among);
    return asked === 'all' ? container.getAll(token) : container.get(token);
  }

  injectionsOf(cls: Class): { injections: Injection[]; isDecorated: boolean } {
    const metadata = metadataOf(cls);
    const given = metadata?.constructorArguments ?? [];
    const parameters = Array.from({ length: Math.max(cls.length, given.length) }, (_, at) => given[at]);
    return {
      injections: [...parameters, ...(metadata?.properties.values() ?? [])].map((each) => ({
        token: each?.kind === kinds.unmanaged ? null : unwrapped(each?.value),
        isMultiple: each?.kind === kinds.multiple,
        isOptional: each?.optional,
      })),
      isDecorated: metadata !== undefined,
    };
  }

  makes(): boolean {
    return this.#autobinds;
  }

  build(cls: Class, asker: object): unknown {
    const container = this.#container;
    if (!this.#bound(cls).some(isBuilder)) container.bind(cls).to(cls).inTransientScope().when(isBuilding);
    const lifecycle = metadataOf(cls)?.lifecycle;
    const hooks = {
      postConstruct: [...(lifecycle?.postConstructMethodNames ?? [])],
      preDestroy: [...(lifecycle?.preDestroyMethodNames ?? [])],
    };
    // Plans are cached by tag, and each container needs its own.
    const options = { tag: { key: buildTag, value: asker } };
    return buildWithHooks(cls, hooks, (wait) =>
      wait ? container.getAsync(cls, options) : container.get(cls, options),
    );
  }

  #bound(token: Token): Binding[] {
    return [...(this.#context.bindingService.getNonParentBindings(token) ?? [])];
  }

  /** A request does not say whether it is for one or for all, but the metadata of the asking class does. */
  #asksForOne(request: Request, token: Token): boolean {
    const asker = request.getAncestor()?.serviceIdentifier;
    if (asker === undefined) return false;
    const bindings = this.#bound(asker);
    const asks = (bindings.length > 0 ? bindings : this.inherited(asker))
      .flatMap(({ implementationType: type }) => (type ? this.injectionsOf(type).injections : []))
      .filter((each) => each.token === token);
    return asks.length > 0 && asks.every((each) => !each.isMultiple);
  }

  /** The name or tag that a binding wants cannot be read from it. */
  #force(token: Token, binding: Binding): unknown {
    const { isSatisfiedBy } = binding;
    binding.isSatisfiedBy = (): boolean => true;
    try {
      return this.#childWith([binding]).get(token);
    } finally {
      binding.isSatisfiedBy = isSatisfiedBy;
    }
  }

  #childFor(token: Token, among: readonly Binding[]): Container {
    let known = this.#children.get(token);
    if (!known || !isSame(known.among, among))
      this.#children.set(token, (known = { among, child: this.#childWith(among) }));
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
