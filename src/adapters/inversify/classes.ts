import type { Class } from '../../../decorators/contract.js';
import { asyncDispose } from '../../container/hooks.js';

/** The names of a class's @postConstruct and @preDestroy methods. */
export interface LifecycleHooks {
  readonly postConstruct: readonly PropertyKey[];
  readonly preDestroy: readonly PropertyKey[];
}

type Methods = Record<PropertyKey, (() => unknown) | undefined>;

/** Builds with `get`, asynchronously if a @postConstruct is async. @preDestroy runs when it stops. */
export function buildWithHooks(cls: Class, hooks: LifecycleHooks, get: (wait: boolean) => unknown): unknown {
  const methods = cls.prototype as Methods;
  const wait = hooks.postConstruct.some((name) => methods[name]?.constructor.name === 'AsyncFunction');
  const built = get(wait);
  const finish = (instance: unknown): unknown => withPreDestroy(instance as Methods, hooks.preDestroy);
  return wait ? (built as Promise<unknown>).then(finish) : finish(built);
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
