import type { InstanceFactory } from '../catalog/definition.js';
import { blame, blamed, startInstance } from './activation.js';
import type { DisposalScope } from './disposal-scope.js';
import { UsageError, asyncRequired } from './errors.js';
import { mayHaveHooks, stop, stopHooksOf } from './hooks.js';
import type { Input } from './inputs.js';
import type { Binding, ConstructorSpec, Getter, Source } from './interfaces.js';
import type { Pending } from './pending.js';
import { take } from './sources.js';

/** Generating code for a class costs as much as some hundreds of builds. */
const buildsWhenHot = 1000;

const none: readonly never[] = [];

/**
 * A closure that builds and starts a class when there is nothing to wait for. The common arities are spelled
 * out, because an array of arguments costs more than the construction itself. `onHot` is handed a faster one
 * for a class that is built often, if the platform can generate it.
 */
export function fastConstructor(
  binding: Binding,
  factory: InstanceFactory,
  inputs: readonly Input[],
  onHot: (faster: Getter) => void,
): Getter {
  const spec = specOf(binding, factory, inputs);
  const { Type, sources, arity, fields, slowly, start, fail } = spec;
  const [a, b, c, d] = sources.slice(0, arity);
  const rest = sources.slice(Math.min(arity, 4));
  const firstField = Math.max(arity - 4, 0);
  const { generate } = binding.table.options;
  const channel = spec.channels.construct;
  const isChecked = spec.members.length > 0;
  let builds = 0;

  return (scope) => {
    if (channel.hasSubscribers) return slowly(scope);
    // Generated code does not look whether an instance is running already.
    const faster = ++builds === buildsWhenHot && !binding.handsOn && generate?.(spec);
    if (faster) onHot(faster);
    const mark = scope.root.kept;
    let isConstructing = false;
    try {
      const first = a && take(a, scope);
      const second = b && take(b, scope);
      const third = c && take(c, scope);
      const fourth = d && take(d, scope);
      const others = rest.length > 0 ? takeAll(rest, scope) : none;
      isConstructing = true;
      let instance: unknown;
      if (arity === 0) instance = new Type();
      else if (arity === 1) instance = new Type(first);
      else if (arity === 2) instance = new Type(first, second);
      else if (arity === 3) instance = new Type(first, second, third);
      else instance = new Type(first, second, third, fourth, ...others.slice(0, firstField));
      for (let at = 0; at < fields.length; at++) fields[at]!.set!(instance, others[firstField + at]);
      isConstructing = false;
      return isChecked || mayHaveHooks(instance) ? start(instance, scope) : instance;
    } catch (error) {
      throw fail(error, isConstructing, scope, mark);
    }
  };
}

function specOf(binding: Binding, factory: InstanceFactory, inputs: readonly Input[]): ConstructorSpec {
  const { entry, lifetime } = binding;
  const { options } = binding.table;
  return {
    Type: factory.type as ConstructorSpec['Type'],
    sources: inputs.map(
      (input) => input.source ?? { value: undefined, get: (scope) => input.obtain(scope, false) },
    ),
    arity: factory.arity!,
    isTransient: lifetime === 'transient',
    fields: factory.fields ?? none,
    members: entry.fields ?? none,
    channels: options.channels,
    slowly: (scope) => binding.obtain(scope, false),
    start(instance, scope, onStart) {
      const started = startInstance(binding, instance, scope, none, onStart);
      return started === instance ? instance : stillStarting(binding, started as Pending, scope);
    },
    keep: (instance, scope) => scope.keep(binding, () => stop(stopHooksOf(instance), entry, options)),
    fail(error, isFromConstructor, scope, mark) {
      // A usage error that the constructor itself ran into is the plug's fault, not the caller's.
      if (error instanceof UsageError && !isFromConstructor) return error;
      const failure = blame(binding, error);
      if (lifetime === 'transient') scope.abandonSince(mark);
      return failure;
    },
  };
}

/** A scoped instance goes on starting in its slot. A transient has nobody who could wait for it. */
function stillStarting(binding: Binding, started: Pending, scope: DisposalScope): unknown {
  const pending = blamed(binding, () => started) as Pending;
  if (binding.lifetime !== 'transient') return pending;
  scope.expect(pending.promise, binding);
  throw asyncRequired(binding.entry, 'is still starting');
}

/** A function of its own, because a closure over `scope` would cost every construction an allocation. */
function takeAll(sources: readonly Source[], scope: DisposalScope): unknown[] {
  return sources.map((each) => take(each, scope));
}
