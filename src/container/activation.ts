import { isExternal, type InstanceFactory } from '../catalog/definition.js';
import { leftOut, leftOutWith, type Finding } from '../catalog/diagnostic.js';
import { isThenable } from '../catalog/foreign.js';
import { traced } from '../catalog/trace.js';
import { lacks } from '../plan/contract-fit.js';
import type { DisposalScope } from './disposal-scope.js';
import { PlugFailure, UsageError, constructFailed } from './errors.js';
import { inTime, type Hook } from './hooks.js';
import type { Binding, Getter } from './interfaces.js';
import { Pending, andThen, attempt } from './pending.js';
import { leaveToHost, startOnce, stopUnclaimed } from './start-once.js';

/** Runs `make` in a new part of `asker`, so that what is built for the instance can be stopped if it fails. */
export function buildInPart(binding: Binding, asker: DisposalScope, wait: boolean, make: Getter): unknown {
  const part = asker.part(binding);
  part.owner = (binding.lifetime === 'transient' && binding.core === binding && asker.owner) || part;
  let made: unknown;
  try {
    made = make(part);
    if (!(made instanceof Pending)) return made;
    made = abandonOnFailure(made, part);
  } catch (error) {
    made = abandon(part, error, wait);
  }
  asker.expect((made as Pending).promise, binding);
  return made;
}

function abandonOnFailure(pending: Pending, part: DisposalScope): Pending {
  return new Pending(pending.promise.catch((error) => abandon(part, error, true).promise));
}

/** Throws the error, or gives a `Pending` that does so once all in the part has stopped. */
function abandon(part: DisposalScope, error: unknown, wait: boolean): Pending {
  const stopped = part.abandon();
  if (!stopped || !wait) throw error;
  return new Pending(stopped.then(() => Promise.reject(error)));
}

/** Creates and starts one instance from its dependencies' values, and leaves it with `scope` to stop. */
export function activate(
  binding: Binding,
  values: readonly unknown[],
  scope: DisposalScope,
  wait: boolean,
): unknown {
  scope.assertOpen();
  const factory = binding.factory!;
  const made = create(binding, factory, values, scope, wait);
  if (factory.maker === 'method') return made;
  return andThen(made, (instance) => {
    if (factory.maker !== 'host') return startInstance(binding, instance, scope, values);
    leaveToHost(instance, scope);
    return instance;
  });
}

function create(
  binding: Binding,
  factory: InstanceFactory,
  values: readonly unknown[],
  scope: DisposalScope,
  wait: boolean,
): unknown {
  const { table, entry } = binding;
  const { options } = table;
  const run = (): unknown => traced(options.channels.construct, entry, () => factory.create(values));
  return attempt(
    () => {
      const made = isExternal(factory) ? options.external!.construct({ table, scope }, run, wait) : run();
      if (factory.maker !== 'factory' || !isThenable(made)) return made;
      return inTime(Pending.of(made), entry, options, (late) => stopUnclaimed(late, binding, scope));
    },
    (error) => {
      // A usage error that the plug's own code ran into is the plug's fault, not the caller's.
      throw error instanceof UsageError ? failureOf(binding, constructFailed(factory, error)) : error;
    },
  );
}

/** Returns the started instance, or a {@link Pending} for it. `calledStart` stands in for an `onStart` that has run. */
export function startInstance(
  binding: Binding,
  instance: unknown,
  scope: DisposalScope,
  values: readonly unknown[],
  calledStart?: Hook,
): unknown {
  const { entry } = binding;
  const missing = entry.fields?.filter((name) => !(name in (instance as object)));
  if (missing?.length) {
    const contract =
      entry.contracts.find((each) => each.members?.includes(missing[0]!)) ?? entry.contracts[0]!;
    throw failureOf(binding, lacks(missing, contract));
  }
  return startOnce(binding, instance, scope, values, calledStart);
}

export function failureOf({ entry }: Binding, finding: Finding): PlugFailure {
  return new PlugFailure(entry, leftOut(entry, finding));
}

/** Runs `work`. Whatever goes wrong in it, now or later, is the binding's failure unless it is the caller's. */
export function blamed(binding: Binding, work: () => unknown): unknown {
  return attempt(work, (error) => {
    throw error instanceof UsageError ? error : blame(binding, error);
  });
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
