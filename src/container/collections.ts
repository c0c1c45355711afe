// The arrays that `all` and `described` inject. N plugs that each receive N others must not cost N².
import type { Token } from '../../decorators/contract.js';
import type { Described } from '../../decorators/dependency.js';
import type { DisposalScope } from './disposal-scope.js';
import type { Binding } from './interfaces.js';
import { andThen, boxed } from './pending.js';
import { collect, instanceOf, prepareAndObtain, scopeForMember } from './sources.js';

type Obtain = (scope: DisposalScope, wait: boolean) => unknown;

interface Collection {
  holders: number;
  /** Known once every member is a singleton that has started or failed. */
  instances?: readonly unknown[];
}

/** How many items the holders of one collection get in plain arrays, all together. */
const plainItems = 2 ** 17;

const collections = new WeakMap<readonly Binding[], Collection>();

function join(bindings: readonly Binding[]): [Collection, isCrowded: boolean] {
  const collection = collections.get(bindings) ?? { holders: 0 };
  collections.set(bindings, collection);
  return [collection, collection.holders++ * bindings.length > plainItems];
}

export function allOf(bindings: readonly Binding[]): Obtain {
  const [collection, isCrowded] = join(bindings);
  return (scope, wait) => {
    const { instances } = collection;
    if (instances) return isCrowded ? filledOnDemand(() => instances, instances) : instances.slice();
    return andThen(collect(bindings, scope, wait), (made) => {
      if (bindings.every(isSettled)) collection.instances = (made as unknown[]).slice();
      return made;
    });
  };
}

function isSettled({ value, lifetime, failure }: Binding): boolean {
  return value !== undefined || (lifetime === 'singleton' && failure !== undefined);
}

export function describedOf(bindings: readonly Binding[], token: Token): Obtain {
  const [, isCrowded] = join(bindings);
  return (scope) => {
    const list = (): unknown[] => bindings.map((each) => describe(each, token, scope));
    return isCrowded ? filledOnDemand(list) : list();
  };
}

function describe(binding: Binding, token: Token, holder: DisposalScope): Described<unknown> {
  const { id, displayName, description, version, metadata, file } = binding.info;
  const scope = scopeForMember(binding, holder);
  return {
    id,
    displayName,
    description,
    version,
    metadata,
    file,
    resolve: () => instanceOf(binding, scope, false),
    resolveAsync: async () => (await boxed(prepareAndObtain(binding, token, scope))).value,
  };
}

/** Not `getPrototypeOf`, which every `instanceof` calls. */
const traps = [
  'get',
  'has',
  'set',
  'defineProperty',
  'deleteProperty',
  'ownKeys',
  'getOwnPropertyDescriptor',
  'preventExtensions',
] as const;

/** An array of the holder's own, which takes no memory until it is used. With `shared` to read from, until it is changed. */
function filledOnDemand(items: () => readonly unknown[], shared?: readonly unknown[]): unknown[] {
  const own: unknown[] = [];
  const handler: Record<string, unknown> = {};

  const fill = (): unknown[] => {
    for (const trap of traps) delete handler[trap];
    return Object.assign(own, items());
  };
  for (const trap of traps) {
    const reads = trap === 'get' || trap === 'has';
    handler[trap] = (_: unknown, ...args: unknown[]): unknown =>
      Reflect.apply(Reflect[trap], undefined, [(reads && shared) || fill(), ...args]);
  }
  return new Proxy(own, handler);
}
