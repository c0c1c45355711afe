import type { Factories } from '../catalog/definition.js';
import { BindingTable } from '../container/binding-table.js';
import type { PlugBinding } from '../container/plug-binding.js';
import type { Plan, Step } from '../plan/plan.js';
import { withDependents } from '../plan/reach.js';

/**
 * The table for a new plan. A binding is kept, with its instance, when its entry is the same and so is all
 * that it receives, at any depth.
 */
export function nextTable(current: BindingTable, plan: Plan, factories: Factories): BindingTable {
  const earlier = new Map(current.bindings.map((binding) => [binding.entry, binding]));
  const kept = new Map<Step, PlugBinding>();
  const renewed = new Set<Step>();
  for (const step of plan.steps) {
    const binding = earlier.get(step.entry);
    if (binding && !binding.isRetired && receivesTheSame(binding.step, step)) kept.set(step, binding);
    else renewed.add(step);
  }
  for (const step of withDependents(renewed, plan)) kept.delete(step);
  return new BindingTable(plan, factories, current.options, { from: current, kept });
}

function receivesTheSame(before: Step, now: Step): boolean {
  const same = (a: readonly Step[], b: readonly Step[]): boolean =>
    a.length === b.length && a.every((each, at) => each.entry === b[at]!.entry);
  return (
    same(before.requires, now.requires) &&
    before.wires.every(({ steps, wrappers, external }, at) => {
      const wire = now.wires[at]!;
      return external === wire.external && same(steps, wire.steps) && same(wrappers, wire.wrappers);
    })
  );
}
