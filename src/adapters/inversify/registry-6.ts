import type { Class, Token } from '../../../decorators/contract.js';
import { lineageOf } from '../../catalog/class-shape.js';
import { andThen, whenAll } from '../../container/pending.js';
import { isThenable } from '../../catalog/foreign.js';
import type { Offer, ResolveOptions } from '../adapter.js';
import {
  buildWithHooks,
  hasAsyncPostConstruct,
  isAsyncFunction,
  isConditional,
  pendingIfAsync,
  planOnly,
  unwrapLazy,
  type LifecycleHooks,
} from './classes.js';
import { PeerState } from '../peer-state.js';
import {
  withRegistrations,
  type RegistrationInfo,
  type Injection,
  type Registry,
  type ResolveMode,
} from '../registry.js';

interface Request {
  readonly target: { isArray(): boolean };
}

interface Binding {
  readonly type: string;
  readonly scope: string;
  readonly implementationType: unknown;
  readonly cache: unknown;
  readonly dynamicValue: (((context: unknown) => unknown) & { offer?: Offer['get'] }) | null;
  readonly constraint: (request: Request) => boolean;
}

/** inversify 6 has no public way to read a binding, or to unbind one of several without its `ContainerModule`. */
interface Internals {
  readonly parent: Internals | null;
  readonly options: { readonly autoBindInjectable?: boolean };
  readonly _bindingDictionary: { getMap(): Map<Token, readonly Binding[]> };
  bind(token: Token): {
    to(cls: Class): { inSingletonScope(): unknown; inTransientScope(): unknown };
    toDynamicValue(get: (context: { container: Internals }) => unknown): {
      inTransientScope(): { when(test: Binding['constraint']): unknown };
    };
  };
  get(token: Token): unknown;
  getAll(token: Token): unknown[];
  /** Unlike the public methods, it returns a promise only if the result is asynchronous. */
  _get(args: Arguments): unknown;
  _planAndResolve(): (args: Arguments & { targetType: 'Variable'; contextInterceptor(): never }) => unknown;
}

interface Arguments {
  readonly serviceIdentifier: Token;
  readonly isMultiInject: boolean;
  readonly avoidConstraints: boolean;
}

type Tags = readonly { readonly key: unknown; readonly value: unknown }[];

const decoratorKeys = [
  'inversify:paramtypes',
  'inversify:tagged',
  'inversify:tagged_props',
  'post_construct',
  'pre_destroy',
];

export function isInversify6(container: unknown): container is Internals {
  return typeof (container as Partial<Internals> | undefined)?._bindingDictionary?.getMap === 'function';
}

export class Inversify6Registry implements Registry<Binding> {
  readonly #container: Internals;

  constructor(container: Internals) {
    this.#container = container;
  }

  /** That of the root container, because a child reads its parents' registrations. */
  get state(): PeerState {
    let root = this.#container;
    while (root.parent) root = root.parent;
    return PeerState.of(root.options);
  }

  own(token: Token): readonly Binding[] {
    return [...(mapOf(this.#container).get(token) ?? [])];
  }

  inherited(token: Token): readonly Binding[] {
    for (let each = this.#container.parent; each; each = each.parent) {
      const list = mapOf(each).get(token);
      if (list) return list;
    }
    return [];
  }

  *tokens(): Iterable<Token> {
    for (let each: Internals | null = this.#container; each; each = each.parent) yield* mapOf(each).keys();
  }

  write(token: Token, bindings: readonly Binding[]): void {
    if (bindings.length > 0) mapOf(this.#container).set(token, [...bindings]);
    else mapOf(this.#container).delete(token);
  }

  create(token: Token, get: Offer['get'], isChosen: () => boolean): Binding {
    const hostTakes = (request: Request): boolean =>
      this.own(token).some(
        (each) => !each.dynamicValue?.offer && isConditional(each.constraint) && each.constraint(request),
      );
    this.#container
      .bind(token)
      .toDynamicValue(
        Object.assign(({ container }: { container: Internals }) => get(container), { offer: get }),
      )
      .inTransientScope()
      .when((request) => request.target.isArray() || (isChosen() && !hostTakes(request)));
    return mapOf(this.#container).get(token)!.at(-1)!;
  }

  factoryOf({ dynamicValue }: Binding): object | undefined {
    return dynamicValue?.offer;
  }

  describe(binding: Binding): RegistrationInfo {
    // `toService` creates a dynamic value. Only the getter that it puts on `cache` tells it from other ones.
    const isRedirection = Object.getOwnPropertyDescriptor(binding, 'cache')?.get !== undefined;
    const echo = { get: (token: Token): Token => token };
    const type = binding.type === 'Instance' ? (binding.implementationType as Class) : undefined;
    const cached = binding.cache ?? undefined;
    const isAsync =
      cached === undefined
        ? isAsyncFunction(binding.dynamicValue) || (type && this.buildsAsync(type))
        : isThenable(cached);
    return {
      type,
      isAsync,
      target: isRedirection ? (binding.dynamicValue!({ container: echo }) as Token) : undefined,
      instance: cached,
      isShared: binding.scope === 'Singleton',
      isConditional: isConditional(binding.constraint),
    };
  }

  resolve(
    token: Token,
    registrations: readonly Binding[],
    mode: ResolveMode,
    { wait, caller }: ResolveOptions,
  ): unknown {
    const container = (caller as Internals | undefined) ?? this.#container;
    return withRegistrations(this, token, registrations, () => {
      if (mode === 'one') return getOne(container, token, wait);
      // `getAll` ignores constraints in this version.
      const all = wait ? (container._get(argumentsFor(token, true)) as unknown[]) : container.getAll(token);
      const settled = whenAll(all.map(pendingIfAsync), (values) => values);
      return mode === 'all' ? settled : andThen(settled, (values) => (values as unknown[])[0]);
    });
  }

  injectionsOf(cls: Class): { injections: Injection[]; isDecorated: boolean } {
    const types: unknown[] = Reflect.getMetadata('design:paramtypes', cls) ?? [];
    const tagged: Record<number, Tags> = Reflect.getMetadata('inversify:tagged', cls) ?? {};
    const length = Math.max(cls.length, types.length, ...Object.keys(tagged).map((at) => Number(at) + 1));
    const parameters = Array.from({ length }, (_, at) =>
      tagged[at] ? toInjection(tagged[at]) : { token: types[at] },
    );
    const properties: Record<PropertyKey, Tags> = Object.assign(
      {},
      ...lineageOf(cls)
        .toReversed()
        .map((each) => Reflect.getOwnMetadata('inversify:tagged_props', each)),
    );
    return {
      injections: [
        ...parameters,
        ...Reflect.ownKeys(properties).map((name) => toInjection(properties[name]!)),
      ],
      isDecorated: decoratorKeys.some((key) => Reflect.hasMetadata(key, cls)),
    };
  }

  makes(): boolean {
    return this.#container.options.autoBindInjectable === true;
  }

  buildsAsync(cls: Class): boolean {
    return hasAsyncPostConstruct(cls, hooksOf(cls));
  }

  build(cls: Class, _builder: object, { wait, caller }: ResolveOptions): unknown {
    const container = (caller as Internals | undefined) ?? this.#container;
    return this.#whileBound(cls, (token) =>
      buildWithHooks(cls, hooksOf(cls), wait, (mayWait) => getOne(container, token, mayWait)),
    );
  }

  plan(cls: Class): void {
    const planAndResolve = this.#container._planAndResolve();
    this.#whileBound(cls, (token) =>
      planOnly((stop) =>
        planAndResolve({ ...argumentsFor(token, false), targetType: 'Variable', contextInterceptor: stop }),
      ),
    );
  }

  #whileBound<T>(cls: Class, work: (token: symbol) => T): T {
    const token = Symbol(cls.name);
    const binding = this.#container.bind(token).to(cls);
    // This version builds a class that has @preDestroy only as a singleton, and leaves a singleton's rejection unhandled.
    if (hooksOf(cls).preDestroy.length > 0) binding.inSingletonScope();
    else binding.inTransientScope();
    try {
      return work(token);
    } finally {
      this.write(token, []);
    }
  }
}

function getOne(container: Internals, token: Token, wait: boolean): unknown {
  return wait ? pendingIfAsync(container._get(argumentsFor(token, false))) : container.get(token);
}

function argumentsFor(serviceIdentifier: Token, isForAll: boolean): Arguments {
  return { serviceIdentifier, isMultiInject: isForAll, avoidConstraints: isForAll };
}

function hooksOf(cls: Class): LifecycleHooks {
  const namesOf = (key: string): PropertyKey[] => [Reflect.getMetadata(key, cls)?.value ?? []].flat();
  return { postConstruct: namesOf('post_construct'), preDestroy: namesOf('pre_destroy') };
}

/** Read each time, because `restore` and `unbindAll` replace the dictionary. */
function mapOf(container: Internals): Map<Token, readonly Binding[]> {
  return container._bindingDictionary.getMap();
}

function toInjection(tags: Tags): Injection {
  const find = (key: string): Tags[number] | undefined => tags.find((each) => each.key === key);
  if (find('unmanaged')) return { token: null };
  const multiple = find('multi_inject');
  return {
    token: unwrapLazy((multiple ?? find('inject'))?.value),
    isMultiple: multiple !== undefined,
    isOptional: find('optional') !== undefined,
  };
}
