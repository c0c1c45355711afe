import { isToken, type Class } from '../../decorators/contract.js';
import {
  declarationOf,
  injectionsOf,
  parameterTypesOf,
  type Injection,
} from '../../decorators/declaration.js';
import { optional } from '../../decorators/dependency.js';
import { hasClassSyntax, isClass, lineageOf, sourceOf } from './class-shape.js';
import { forwardingIn, forwardsAll, type Forwarding } from './constructor-syntax.js';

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

/**
 * One dependency for each parameter of the constructor that will receive the arguments: from `@Inject`,
 * else from the `inject` list, else from the reflected type.
 */
export function parametersOf(
  [cls, ...bases]: readonly Class[],
  listed: readonly unknown[] | undefined = declarationOf(cls!)?.options?.inject,
): readonly unknown[] {
  // The parameters of a built-in or function-style base, such as EventEmitter, are optional in practice.
  const forwarding =
    bases.some((each) => isClass(each) || parameterTypesOf(each)) && forwardingOf(cls!, bases);
  if (!forwarding) return ownParametersOf(cls!, listed ?? []);
  const { kept, added } = forwarding;
  const own = ownParametersOf(cls!, listed ?? []);
  if (kept + added === 0 && !injectionsOf(cls!).some(({ site }) => typeof site === 'number'))
    return parametersOf(bases, listed);

  const inherited = parametersOf(bases).slice(added);
  return Array.from({ length: Math.max(own.length, kept + inherited.length) }, (_, at) => {
    const mine = at < own.length ? own[at] : defaulted;
    return mine === defaulted && at >= kept && at - kept < inherited.length ? inherited[at - kept] : mine;
  });
}

function forwardingOf(cls: Class, [base]: readonly Class[]): Forwarding | undefined {
  if (hasClassSyntax(cls)) {
    const source = sourceOf(cls);
    const takesAll = cls.length > 0 && !source.includes('...');
    return takesAll ? undefined : forwardingIn(source, cls.length);
  }
  const standsIn = cls.prototype === base!.prototype || declarationOf(cls)?.original === base;
  return standsIn || cls.length + (parameterTypesOf(cls)?.length ?? 0) === 0 ? forwardsAll : undefined;
}

function ownParametersOf(cls: Class, listed: readonly unknown[]): readonly unknown[] {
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
