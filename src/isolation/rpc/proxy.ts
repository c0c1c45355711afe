import type { Shape } from '../protocol.js';
import type { Target } from './endpoint.js';

/** Gives `holder` the members of something on the other side. A field is a getter for a promise. */
export function defineMembers<T extends object>(holder: T, { methods, fields }: Shape, forward: Target): T {
  // With a `then`, it would be taken for a promise.
  const isSafe = (name: string): boolean => name !== 'then' && name !== 'constructor';
  for (const name of fields.filter(isSafe))
    Object.defineProperty(holder, name, { get: () => forward(name, undefined), configurable: true });
  for (const name of methods.filter(isSafe)) {
    const value = (...args: unknown[]): unknown => forward(name, args);
    Object.defineProperty(holder, name, { value, configurable: true, writable: true });
  }
  return holder;
}

export function shapeOf(instance: object, names: readonly string[]): Shape {
  const isMethod = (name: string): boolean => {
    for (let each: object | null = instance; each; each = Object.getPrototypeOf(each)) {
      const found = Object.getOwnPropertyDescriptor(each, name);
      // Running a getter could fail, or do work.
      if (found) return typeof found.value === 'function';
    }
    return typeof Reflect.get(instance, name) === 'function';
  };
  return { methods: names.filter(isMethod), fields: names.filter((name) => !isMethod(name)) };
}

/** Lets the other side reach the members in `shape`, and no other. */
export function targetOf(instance: object, { methods, fields }: Shape): Target {
  return (member, args) => {
    if (args && methods.includes(member)) return Reflect.apply(Reflect.get(instance, member), instance, args);
    if (!args && fields.includes(member)) return Reflect.get(instance, member);
    throw new TypeError(
      `There is no ${args ? 'method' : 'field'} ${JSON.stringify(member)} to be reached here.`,
    );
  };
}
