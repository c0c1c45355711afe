import { isExternal, type InstanceFactory } from '../catalog/definition.js';
import { leftOut, leftOutWith, type Finding } from '../catalog/diagnostic.js';
import { traced } from '../catalog/trace.js';
import { lacks } from '../plan/contract-fit.js';
import type { DisposalScope } from './disposal-scope.js';
import { PlugFailure, UsageError, constructFailed } from './errors.js';
import { hasStop, inTime, start } from './hooks.js';
import type { Binding } from './interfaces.js';
import { Pending, andThen, isThenable } from './pending.js';

/** Creates and starts one instance from its dependencies' values, and leaves it with `scope` to stop. */
export function activate(binding: Binding, values: readonly unknown[], scope: DisposalScope): unknown {
  scope.assertOpen();
  const factory = binding.factory!;
  const made = create(binding, factory, values, scope);
  // What the host made is the host's to start and stop, and so is what a factory merely hands on.
  if (factory.maker === 'host') return made;
  const ready = andThen(made, (instance) =>
    values.includes(instance) ? instance : startInstance(binding, instance, scope),
  );
  if (ready instanceof Pending) scope.expect(ready);
  return ready;
}

function create(
  binding: Binding,
  factory: InstanceFactory,
  values: readonly unknown[],
  scope: DisposalScope,
): unknown {
  const { table, entry } = binding;
  const { options } = table;
  const run = (): unknown => traced(options.channels.construct, entry, () => factory.create(values));
  try {
    const made = isExternal(factory) ? options.external!.construct({ table, scope }, run) : run();
    return factory.maker === 'factory' && isThenable(made) ? inTime(Pending.of(made), entry, options) : made;
  } catch (error) {
    // A usage error that the plug's own code ran into is the plug's fault, not the caller's.
    throw error instanceof UsageError ? failureOf(binding, constructFailed(factory, error)) : error;
  }
}

/** Returns the started instance, or a {@link Pending} for it. */
export function startInstance(binding: Binding, instance: unknown, scope: DisposalScope): unknown {
  const { entry } = binding;
  const missing = entry.fields?.filter((name) => !(name in (instance as object)));
  if (missing?.length) {
    const contract = entry.contracts.find((each) => each.members?.includes(missing[0]!))!;
    throw failureOf(binding, lacks(missing, contract));
  }
  const needsStop = hasStop(instance);
  const started = start(instance, entry, binding.table.options);
  return needsStop ? andThen(started, () => (scope.keep(binding, instance), instance)) : started;
}

export function failureOf({ entry }: Binding, finding: Finding): PlugFailure {
  return new PlugFailure(entry, leftOut(entry, finding));
}

/** Turns whatever went wrong into the binding's own failure, and reports it. */
export function blame({ entry, factory, table }: Binding, error: unknown): PlugFailure {
  const diagnostic = !(error instanceof PlugFailure)
    ? leftOut(entry, constructFailed(factory!, error))
    : error.entry === entry
      ? error.diagnostic
      : leftOutWith(entry, error.entry, error.diagnostic);
  table.options.reporter.report(diagnostic);
  table.options.external?.invalidate();
  return new PlugFailure(entry, diagnostic);
}
