import type { Class } from '../../../decorators/contract.js';
import { isThenable } from '../../catalog/foreign.js';
import { Pending, andThen } from '../../container/pending.js';
import { asyncDispose } from '../../container/hooks.js';

/** The names of a class's @postConstruct and @preDestroy methods. */
export interface LifecycleHooks {
  readonly postConstruct: readonly PropertyKey[];
  readonly preDestroy: readonly PropertyKey[];
}

type Methods = Record<PropertyKey, (() => unknown) | undefined>;

export function isAsyncFunction(value: unknown): boolean {
  return typeof value === 'function' && value.constructor.name === 'AsyncFunction';
}

export function hasAsyncPostConstruct(cls: Class, { postConstruct }: LifecycleHooks): boolean {
  return postConstruct.some((name) => isAsyncFunction((cls.prototype as Methods)[name]));
}

/** inversify awaits whatever has a `then`. */
export function pendingIfAsync(result: unknown): unknown {
  return isThenable(result) ? Pending.of(result) : result;
}

/** Builds with `get`, which may always wait if a @postConstruct is async. @preDestroy runs when it stops. */
export function buildWithHooks(
  cls: Class,
  hooks: LifecycleHooks,
  wait: boolean,
  get: (wait: boolean) => unknown,
): unknown {
  const built = get(wait || hasAsyncPostConstruct(cls, hooks));
  return andThen(built, (instance) => withPreDestroy(instance as Methods, hooks.preDestroy));
}

/** inversify destroys only its own singletons, in no order. A dispose method runs in plugwell's order. */
function withPreDestroy(instance: Methods, names: readonly PropertyKey[]): Methods {
  const hooks = names.map((name) => instance[name]).filter((each) => each !== instance.onStop);
  if (hooks.length === 0) return instance;
  const steps = new Set([...hooks, instance[asyncDispose] ?? instance[Symbol.dispose]]);
  const value = async (): Promise<void> => {
    for (const step of steps) await step?.call(instance);
  };
  Reflect.defineProperty(instance, asyncDispose, { value, configurable: true });
  return instance;
}

/** Thrown between inversify's planning and its resolving, to have the one without the other. */
const planned = Symbol('planned');

/** Runs a resolve that calls `stop` once its plan is made. Throws what the planning throws. */
export function planOnly(resolve: (stop: () => never) => unknown): void {
  try {
    resolve(() => {
      throw planned;
    });
  } catch (error) {
    if (error !== planned) throw error;
  }
}

/** A `LazyServiceIdentifier` defers only the lookup of the token. The dependency is still resolved at once. */
export function unwrapLazy(token: unknown): unknown {
  const isLazy = typeof token === 'object' && token !== null && 'unwrap' in token;
  return isLazy ? (token as { unwrap(): unknown }).unwrap() : token;
}

/** Only the constraint of an unconditional binding returns true without a request. */
export function isConditional(constraint: (request: never) => boolean): boolean {
  try {
    return !constraint(undefined as never);
  } catch {
    return true;
  }
}
