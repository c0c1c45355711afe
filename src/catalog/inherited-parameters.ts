import type { Class } from '../../decorators/contract.js';
import { declarationOf, injectionsOf, parameterTypesOf } from '../../decorators/declaration.js';
import { defaulted, ownParametersOf } from './class-dependencies.js';
import { hasClassSyntax, isClass, sourceOf } from './class-shape.js';
import { forwardingIn, forwardsAll, type Forwarding } from './constructor-syntax.js';

/** One dependency for each parameter of the first class, which may hand its arguments on to its bases. */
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
