import type { Class } from '../../decorators/contract.js';
import { declarationOf } from '../../decorators/declaration.js';
import { probe } from './foreign.js';

/** A proxy can make up prototypes without end. */
const longestLineage = 200;

/** The class, then the classes that it stands in for or extends. Throws what a touch of one throws. */
export function lineageOf(cls: Class): Class[] {
  const lineage = [cls];
  for (let each = cls; ;) {
    each = originalOf(each) ?? Object.getPrototypeOf(each);
    if (typeof each !== 'function' || !each.prototype || lineage.includes(each)) break;
    if (lineage.push(each) > longestLineage)
      throw new RangeError(`it extends over ${longestLineage} classes`);
  }
  return lineage;
}

/** The class behind a proxy, or behind a function that a decorator put in its place. */
export function originalOf(cls: Class): Class | undefined {
  const owner = cls.prototype?.constructor;
  const isAnother = owner !== cls && owner !== Object && typeof owner === 'function';
  return isAnother ? owner : declarationOf(cls)?.original;
}

/** The names on the class's prototypes, short of `Object`'s. */
export function membersOf(cls: Class): string[] {
  let names: string[] = [];
  let each = cls.prototype;
  const original = declarationOf(cls)?.original;
  if (original && !(each instanceof original)) each = original.prototype;
  for (let depth = 0; each && each !== Object.prototype && depth < longestLineage; depth++) {
    const own = Object.getOwnPropertyNames(each);
    names = names.length > 0 ? [...new Set([...names, ...own])] : own;
    each = Object.getPrototypeOf(each);
  }
  return names.filter((name) => name !== 'constructor');
}

/** Whether `value` is written as a class or stands in for one, or is marked as one after a compiler turned it into a function. */
export function isClass(value: unknown): value is Class {
  if (typeof value !== 'function') return false;
  const isOne = (each: Class | undefined): boolean =>
    each !== undefined && (declarationOf(each) !== undefined || (each.prototype && hasClassSyntax(each)));
  return probe(() => isOne(value as Class) || isOne(originalOf(value as Class))) === true;
}

export function hasClassSyntax(cls: Class): boolean {
  return /^class\b/.test(sourceOf(cls));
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

export function sourceOf(value: object): string {
  return Function.prototype.toString.call(value);
}
