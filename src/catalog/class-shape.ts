import type { Class } from '../../decorators/contract.js';
import { declarationOf } from '../../decorators/declaration.js';

/** The class, then the classes that it extends. */
export function lineageOf(cls: Class): Class[] {
  const lineage = [];
  for (let each = cls; typeof each === 'function' && each.prototype; each = Object.getPrototypeOf(each)) {
    lineage.push(each);
  }
  return lineage;
}

/** The names on the class's prototypes, short of `Object`'s. */
export function membersOf(cls: Class): string[] {
  let names: string[] = [];
  for (let each = cls.prototype; each && each !== Object.prototype; each = Object.getPrototypeOf(each)) {
    const own = Object.getOwnPropertyNames(each);
    names = names.length > 0 ? [...new Set([...names, ...own])] : own;
  }
  return names.filter((name) => name !== 'constructor');
}

/** Whether `value` is written as a class, or marked as one after a compiler turned it into a function. */
export function isClass(value: unknown): value is Class {
  if (typeof value !== 'function' || !value.prototype) return false;
  return declarationOf(value) !== undefined || /^class\b/.test(sourceOf(value));
}

/**
 * Whether instances may have `name` as a field. Fields leave no trace on a prototype, and nothing may be
 * constructed before the plan is checked, so the class's text is the only evidence.
 */
export function mayHaveField(lineage: readonly Class[], name: string): boolean {
  return lineage.some((each) => {
    const source = sourceOf(each);
    for (let at = source.indexOf(name); at >= 0; at = source.indexOf(name, at + 1)) {
      const isPartOfWord = /[\w$]/.test(source.charAt(at - 1));
      if (!isPartOfWord && !/[\w$(]/.test(source.charAt(at + name.length))) return true;
    }
    return false;
  });
}

/** Whether the class hands its arguments on to its base, as it does when it has no constructor. */
export function forwardsArguments(cls: Class): boolean {
  if (cls.length > 0) return false;
  const source = sourceOf(cls);
  return !/\bsuper\s*\(/.test(source) || /\bsuper\s*\(\s*\.\.\./.test(source);
}

export function sourceOf(value: object): string {
  return Function.prototype.toString.call(value);
}
