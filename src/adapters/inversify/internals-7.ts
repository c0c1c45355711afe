// The parts of inversify 7 and 8 that the adapter uses, by their shapes.
import type { Class, Token } from '../../../decorators/contract.js';
import { notAContainer } from '../registry.js';
import type { LifecycleHooks } from './classes.js';

export interface Request {
  readonly serviceIdentifier: Token;
  readonly name?: unknown;
  readonly tags: ReadonlyMap<unknown, unknown>;
  getAncestor(): Request | undefined;
}

export interface Binding {
  readonly type: string;
  readonly scope?: string;
  readonly implementationType?: Class;
  readonly targetServiceIdentifier?: Token;
  readonly value?: unknown;
  readonly factory?: unknown;
  readonly cache?: { readonly isRight: boolean; readonly value: unknown };
  isSatisfiedBy: (request: Request) => boolean;
}

/** What inversify hands to a plugin. */
export interface Context {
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

export interface Tag {
  readonly key: symbol;
  readonly value: object;
}

/** One token, asked for by a binding that is made of a function. */
export interface Ask {
  readonly serviceIdentifier: Token;
  readonly isMultiple?: boolean;
  readonly tags?: readonly Tag[];
}

/** A container, or the context in which one resolves a dynamic value. */
export interface Resolver {
  get(token: Token, options?: object): unknown;
  getAsync(token: Token, options?: object): Promise<unknown>;
  getAll(token: Token): unknown[];
  getAllAsync(token: Token): Promise<unknown[]>;
}

export interface Container extends Resolver {
  bind(token: Token): {
    to(cls: Class): Syntax;
    toDynamicValue(get: (context: Resolver) => unknown): Syntax;
    toResolvedValue(make: (value: unknown) => unknown, asks: readonly Ask[]): Syntax;
  };
  isCurrentBound(token: Token): boolean;
  register(plugin: new (container: Container, context: Context) => object): void;
}

interface Element {
  readonly kind: number;
  readonly value?: unknown;
  readonly optional?: boolean;
}

export interface ClassMetadata {
  readonly constructorArguments: readonly (Element | undefined)[];
  readonly properties: ReadonlyMap<PropertyKey, Element>;
  readonly lifecycle: Record<'postConstructMethodNames' | 'preDestroyMethodNames', Iterable<PropertyKey>>;
}

const isPlugin = Symbol.for('@inversifyjs/plugin/isPlugin');

export function isInversify7(container: unknown): container is Container {
  const { register, isCurrentBound } = (container ?? {}) as Partial<Container>;
  return typeof register === 'function' && typeof isCurrentBound === 'function';
}

export function contextOf(container: Container): Context {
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
    throw notAContainer('inversifyAdapter', 'inversify 6.1.6, 7.10 or 8');
  return given;
}

export function metadataOf(cls: Class): ClassMetadata | undefined {
  return Reflect.getOwnMetadata('@inversifyjs/core/classMetadataReflectKey', cls);
}

export function hooksOf(cls: Class): LifecycleHooks {
  const lifecycle = metadataOf(cls)?.lifecycle;
  return {
    postConstruct: [...(lifecycle?.postConstructMethodNames ?? [])],
    preDestroy: [...(lifecycle?.preDestroyMethodNames ?? [])],
  };
}

export function childOf(parent: Container): Container {
  // The constructor of a host's subclass may take other arguments.
  let prototype: object = Object.getPrototypeOf(parent);
  while ('isCurrentBound' in Object.getPrototypeOf(prototype)) prototype = Object.getPrototypeOf(prototype);
  return Reflect.construct(prototype.constructor, [{ parent }]);
}
