import type { Class } from '../../../decorators/contract.js';
import { asyncDispose } from '../../container/hooks.js';

/** The names of a class's @postConstruct and @preDestroy methods. */
export interface Hooks {
  readonly postConstruct: readonly PropertyKey[];
  readonly preDestroy: readonly PropertyKey[];
}

type Methods = Record<PropertyKey, (() => unknown) | undefined>;

/** Builds through `get`, which is told whether to wait, and makes @preDestroy part of the instance's stop. */
export function buildWithHooks(cls: Class, hooks: Hooks, get: (wait: boolean) => unknown): unknown {
  const methods = cls.prototype as Methods;
  const wait = hooks.postConstruct.some((name) => methods[name]?.constructor.name === 'AsyncFunction');
  const made = get(wait);
  const finish = (instance: unknown): unknown => withPreDestroy(instance as Methods, hooks.preDestroy);
  return wait ? (made as Promise<unknown>).then(finish) : finish(made);
}

/** inversify destroys only the singletons that it keeps, and in no order. As a dispose method, the hook stops in ours. */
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

/** A `LazyServiceIdentifier` puts off naming the token, not resolving it. */
export function unwrapped(token: unknown): unknown {
  const isLazy = typeof token === 'object' && token !== null && 'unwrap' in token;
  return isLazy ? (token as { unwrap(): unknown }).unwrap() : token;
}

/** The constraint of a plain binding is the only one that holds without a request to look at. */
export function isConditional(constraint: (request: never) => boolean): boolean {
  try {
    return !constraint(undefined as never);
  } catch {
    return true;
  }
}
