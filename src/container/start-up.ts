import { wrappedBy } from '../catalog/entry.js';
import { isStep, neighboursOf, type Step, type StepOrList } from '../plan/plan.js';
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
  const unsettled = new Map<StepOrList, Promise<unknown> | undefined>();
  /** A collection is looked through once, unless a getter closes a cycle and some members have yet to come. */
  const waitFor = (node: StepOrList, rank: number): Promise<unknown> | undefined => {
    if (isStep(node) || unsettled.has(node)) return unsettled.get(node);
    const members = node.flatMap((each) => unsettled.get(each) ?? []);
    const settled = members.length > 0 ? Promise.all(members) : undefined;
    if (node.every((each) => each.rank < rank)) unsettled.set(node, settled);
    return settled;
  };
  const start = (binding: Binding): Promise<unknown> | undefined => {
    if (binding.lifetime !== 'singleton') return undefined;
    const result = attempt(() => binding.obtain(scope, true), ignore);
    return result instanceof Pending ? result.promise : undefined;
  };

  for (const step of steps) {
    const binding = table.bindingOf(step);
    if (unsettled.size === 0 && !wanted(binding)) continue;
    const run = (): Promise<unknown> | undefined =>
      wanted(binding) && !wrappedBy(step.entry) ? start(binding) : undefined;
    const neighbours = unsettled.size > 0 ? [...neighboursOf(step, () => true), ...step.follows] : [];
    const ahead = neighbours.flatMap((each) => waitFor(each, step.rank) ?? []);
    const settled = ahead.length > 0 ? Promise.all(ahead).then(run) : run();
    if (settled) unsettled.set(step, settled);
  }
  await Promise.all(unsettled.values());

  const wrappers = steps
    .filter((step) => wrappedBy(step.entry) && wanted(table.bindingOf(step)))
    .flatMap(({ entry }) => table.bindingsOf(table.plan.select(wrappedBy(entry)!, 'all')));
  const included = new Set(wrappers.length > 0 ? steps.map((each) => each.entry) : []);
  await Promise.all(wrappers.filter(({ plug }) => included.has(plug)).map(start));
}
