import type { InstanceFactory } from '../catalog/definition.js';
import { blame } from './activation.js';
import type { DisposalScope } from './disposal-scope.js';
import { UsageError } from './errors.js';
import type { Input } from './inputs.js';
import type { Binding, ConstructorSpec, Getter, Source } from './interfaces.js';

/** Generating code for a class costs as much as some hundreds of builds. */
const buildsWhenHot = 1000;

/**
 * A closure that builds a class with no injected fields, when there is nothing to wait for. The common
 * arities are spelled out, because an array of arguments costs more than the construction itself.
 * `onHot` is handed a faster one for a class that is built often, if the platform can generate it.
 */
export function fastConstructor(
  binding: Binding,
  factory: InstanceFactory,
  inputs: readonly Input[],
  onHot: (faster: Getter) => void,
): Getter | undefined {
  if (factory.arity !== inputs.length) return undefined;
  const Type = factory.type as ConstructorSpec['Type'];
  const sources = inputs.map(
    (input) =>
      input.source ?? { value: undefined, get: (scope: DisposalScope) => input.obtain(scope, false) },
  );
  const [a, b, c, d, ...rest] = sources;
  const arity = sources.length;
  const { generate, channels } = binding.table.options;
  const channel = channels.construct;
  const slowly: Getter = (scope) => binding.obtain(scope, false);
  // A usage error that the constructor itself ran into is the plug's fault, not the caller's.
  const fail: ConstructorSpec['fail'] = (error, hasArguments) =>
    error instanceof UsageError && !hasArguments ? error : blame(binding, error);
  let builds = 0;

  return (scope) => {
    if (channel.hasSubscribers) return slowly(scope);
    const faster = ++builds === buildsWhenHot && generate?.({ Type, sources, channel, slowly, fail });
    if (faster) onHot(faster);
    let hasArguments = false;
    try {
      const first = a && take(a, scope);
      const second = b && take(b, scope);
      const third = c && take(c, scope);
      const fourth = d && take(d, scope);
      const others = arity > 4 ? takeAll(rest, scope) : undefined;
      hasArguments = true;
      if (arity === 0) return new Type();
      if (arity === 1) return new Type(first);
      if (arity === 2) return new Type(first, second);
      if (arity === 3) return new Type(first, second, third);
      if (arity === 4) return new Type(first, second, third, fourth);
      return new Type(first, second, third, fourth, ...others!);
    } catch (error) {
      throw fail(error, hasArguments);
    }
  };
}

export function take(source: Source, scope: DisposalScope): unknown {
  const { value } = source;
  return value === undefined ? source.get(scope) : value;
}

/** A function of its own, because a closure over `scope` would cost every construction an allocation. */
function takeAll(sources: readonly Source[], scope: DisposalScope): unknown[] {
  return sources.map((each) => take(each, scope));
}
