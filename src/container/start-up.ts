import { wrappedBy } from '../catalog/entry.js';
import { dependenciesOf, type Step } from '../plan/plan.js';
import type { DisposalScope } from './disposal-scope.js';
import type { Binding, Bindings } from './interfaces.js';
import { Pending, attempt, ignore } from './pending.js';

/**
 * Starts the singletons among `steps` that `wanted` picks, each as soon as all ahead of it have settled, so
 * that independent starts run side by side. Never rejects: each failure is already reported.
 */
export async function startUp(
  table: Bindings,
  steps: readonly Step[],
  scope: DisposalScope,
  wanted: (binding: Binding) => boolean,
): Promise<void> {
  const unsettled = new Map<Step, Promise<unknown>>();
  const start = (binding: Binding): Promise<unknown> | undefined => {
    if (binding.lifetime !== 'singleton') return undefined;
    const result = attempt(() => binding.obtain(scope, true), ignore);
    return result instanceof Pending ? result.promise : undefined;
  };

  for (const step of steps) {
    const binding = table.bindingOf(step);
    const run = (): Promise<unknown> | undefined =>
      wanted(binding) && !wrappedBy(step.entry) ? start(binding) : undefined;
    const ahead = unsettled.size > 0 ? neighboursOf(step).flatMap((each) => unsettled.get(each) ?? []) : [];
    const settled = ahead.length > 0 ? Promise.all(ahead).then(run) : run();
    if (settled) unsettled.set(step, settled);
  }
  await Promise.all(unsettled.values());

  const wrappers = steps.flatMap((step) => {
    const token = wrappedBy(step.entry);
    return token && wanted(table.bindingOf(step)) ? table.bindingsOf(table.plan.select(token, 'all')) : [];
  });
  const included = new Set(wrappers.length > 0 ? steps.map((each) => each.entry) : []);
  await Promise.all(wrappers.filter(({ core }) => included.has(core.entry)).map(start));
}

function neighboursOf(step: Step): Step[] {
  return [...dependenciesOf(step, () => true), ...step.follows];
}
