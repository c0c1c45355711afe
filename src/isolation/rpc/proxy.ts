import { probe } from '../../catalog/foreign.js';
import type { Invoke } from './messages.js';

/** The members of an object that the other side may use. */
export interface Members {
  readonly methods: readonly string[];
  readonly fields: readonly string[];
  /** Whether the object itself may be called, as a method that is a plug may. */
  readonly isFunction?: boolean;
}

/** Defines members on `proxy` that forward to an object on the other side. Reading a field gives a promise. */
export function defineProxyMembers<T extends object>(
  proxy: T,
  { methods, fields }: Members,
  forward: Invoke,
): T {
  // A proxy with a `then` would be mistaken for a promise.
  const isSafe = (name: string): boolean => name !== 'then' && name !== 'constructor';
  for (const name of fields.filter(isSafe))
    Object.defineProperty(proxy, name, { get: () => forward(name, undefined), configurable: true });
  for (const name of methods.filter(isSafe)) {
    const value = (...args: unknown[]): unknown => forward(name, args);
    Object.defineProperty(proxy, name, { value, configurable: true, writable: true });
  }
  return proxy;
}

export function classifyMembers(instance: object, names: readonly string[]): Members {
  const isMethod = (name: string): boolean => {
    for (let each: object | null = instance; each; each = Object.getPrototypeOf(each)) {
      const found = Object.getOwnPropertyDescriptor(each, name);
      // Running a getter could fail, or do work.
      if (found) return typeof found.value === 'function';
    }
    return typeof Reflect.get(instance, name) === 'function';
  };
  // If a trap throws, the member counts as a field, and reading it gives that error.
  const methods = names.filter((name) => probe(() => isMethod(name)));
  return { methods, fields: names.filter((name) => !methods.includes(name)) };
}

/** Exposes the listed members of `instance`, and no others. */
export function invokerOf(instance: object, { methods, fields, isFunction }: Members): Invoke {
  return (member, args) => {
    if (args && member === '' && isFunction) return Reflect.apply(instance as Function, undefined, args);
    if (args && methods.includes(member)) return Reflect.apply(Reflect.get(instance, member), instance, args);
    if (!args && fields.includes(member)) return Reflect.get(instance, member);
    throw new TypeError(
      `There is no ${args ? 'method' : 'field'} ${JSON.stringify(member)} to be reached here.`,
    );
  };
}
