import { isToken, type Class } from '../../decorators/contract.js';
import {
  declarationOf,
  injectionsOf,
  parameterTypesOf,
  type Injection,
} from '../../decorators/declaration.js';
import { optional } from '../../decorators/dependency.js';
import { lineageOf } from './class-shape.js';

/** Stands for a parameter that nothing describes. */
export const undeclared: unique symbol = Symbol('undeclared');
/** Stands for a parameter that is left to its default value. */
export const defaulted: unique symbol = Symbol('defaulted');

/** What a compiler records for an interface, a primitive or a union: no clue to what should be injected. */
const vagueTypes = new Set<unknown>([
  Object,
  String,
  Number,
  Boolean,
  Array,
  Function,
  Symbol,
  BigInt,
  Promise,
]);

/** Whether the class or a base uses plugwell's own ways to declare dependencies. */
export function declaresDependencies(cls: Class): boolean {
  return lineageOf(cls).some((each) => declarationOf(each)?.options?.inject || injectionsOf(each).length > 0);
}

/** One dependency for each parameter of the class's own constructor: from `@Inject`, else from the list, else from its type. */
export function ownParametersOf(cls: Class, listed: readonly unknown[]): readonly unknown[] {
  const types = parameterTypesOf(cls) ?? [];
  const injections = injectionsOf(cls);
  // The usual class lists them all.
  if (injections.length === 0 && listed.length >= Math.max(cls.length, types.length)) return listed;

  const marked = new Map<number, unknown>();
  for (const { site, dependency } of injections) if (typeof site === 'number') marked.set(site, dependency);

  const length = Math.max(cls.length, listed.length, types.length, ...[...marked.keys()].map((at) => at + 1));
  return Array.from({ length }, (_, at) => {
    if (marked.has(at)) return marked.get(at);
    if (at < listed.length) return listed[at];
    const type = types[at];
    const isUsable = isToken(type) && !vagueTypes.has(type);
    if (at >= cls.length) return isUsable ? optional(type) : defaulted;
    return isUsable || (at < types.length && type === undefined) ? type : undeclared;
  });
}

/** The injected fields of the class and its bases. A subclass's field replaces its base's of that name. */
export function fieldsOf(lineage: readonly Class[]): Injection[] {
  if (lineage.every((each) => injectionsOf(each).length === 0)) return [];
  const fields = new Map<unknown, Injection>();
  for (const injection of lineage.toReversed().flatMap(injectionsOf)) {
    const isPrivate = String(injection.site).startsWith('#');
    if (injection.set) fields.set(isPrivate ? injection : injection.site, injection);
  }
  return [...fields.values()];
}
