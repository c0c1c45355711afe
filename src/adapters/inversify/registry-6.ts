import type { Class, Token } from '../../../decorators/contract.js';
import { lineageOf } from '../../catalog/class-shape.js';
import { buildWithHooks, isConditional, unwrapLazy } from './classes.js';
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
  readonly dynamicValue: ((context: unknown) => unknown) | null;
  readonly constraint: (request: Request) => boolean;
}

/** inversify 6 has no public way to read a binding, or to unbind one of several without its `ContainerModule`. */
interface Internals {
  readonly parent: Internals | null;
  readonly options: { readonly autoBindInjectable?: boolean };
  readonly _bindingDictionary: { getMap(): Map<Token, readonly Binding[]> };
  bind(token: Token): {
    to(cls: Class): { inSingletonScope(): unknown };
    toDynamicValue(get: () => unknown): {
      inTransientScope(): { when(test: Binding['constraint']): unknown };
    };
  };
  get(token: Token): unknown;
  getAsync(token: Token): Promise<unknown>;
  getAll(token: Token): unknown[];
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

  create(token: Token, get: () => unknown, isChosen: () => boolean): Binding {
    this.#container
      .bind(token)
      .toDynamicValue(get)
      .inTransientScope()
      .when(({ target }) => target.isArray() || isChosen());
    return mapOf(this.#container).get(token)!.at(-1)!;
  }

  factoryOf({ dynamicValue }: Binding): object | undefined {
    return dynamicValue ?? undefined;
  }

  describe(binding: Binding): RegistrationInfo {
    // `toService` creates a dynamic value. Only the getter that it puts on `cache` tells it from other ones.
    const isRedirection = Object.getOwnPropertyDescriptor(binding, 'cache')?.get !== undefined;
    const echo = { get: (token: Token): Token => token };
    return {
      type: binding.type === 'Instance' ? (binding.implementationType as Class) : undefined,
      target: isRedirection ? (binding.dynamicValue!({ container: echo }) as Token) : undefined,
      instance: binding.cache ?? undefined,
      isShared: binding.scope === 'Singleton',
      isConditional: isConditional(binding.constraint),
    };
  }

  resolve(token: Token, registrations: readonly Binding[], mode: ResolveMode): unknown {
    const container = this.#container;
    return withRegistrations(this, token, registrations, () => {
      if (mode === 'one') return container.get(token);
      // `getAll` ignores constraints in this version.
      return mode === 'all' ? container.getAll(token) : container.getAll(token)[0];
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

  build(cls: Class): unknown {
    const container = this.#container;
    const namesOf = (key: string): PropertyKey[] => [Reflect.getMetadata(key, cls)?.value ?? []].flat();
    const hooks = { postConstruct: namesOf('post_construct'), preDestroy: namesOf('pre_destroy') };
    const token = Symbol(cls.name);
    // This version refuses to build a class that has @preDestroy in any other scope.
    container.bind(token).to(cls).inSingletonScope();
    try {
      return buildWithHooks(cls, hooks, (wait) => (wait ? container.getAsync(token) : container.get(token)));
    } finally {
      this.write(token, []);
    }
  }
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
