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
  const same = comparer();
  for (const step of plan.steps) {
    const binding = earlier.get(step.entry);
    if (binding && !binding.isRetired && receivesTheSame(binding.step, step, same)) kept.set(step, binding);
    else renewed.add(step);
  }
  for (const step of withDependents(renewed, plan)) kept.delete(step);
  return new BindingTable(plan, factories, current.options, { from: current, kept });
}

type Same = (before: readonly Step[], now: readonly Step[]) => boolean;

/** Tells whether two lists have the same entries. Many steps share one collection, which is compared once. */
function comparer(): Same {
  const compared = new Map<readonly Step[], [now: readonly Step[], isSame: boolean]>();
  return (before, now) => {
    const known = compared.get(before);
    if (known?.[0] === now) return known[1];
    const isSame = before.length === now.length && before.every((each, at) => each.entry === now[at]!.entry);
    if (before.length > 1) compared.set(before, [now, isSame]);
    return isSame;
  };
}

function receivesTheSame(before: Step, now: Step, same: Same): boolean {
  return (
    same(before.requires, now.requires) &&
    before.wires.every(({ steps, standby, wrappers, external }, at) => {
      const wire = now.wires[at]!;
      return (
        external === wire.external &&
        same(steps, wire.steps) &&
        same(standby, wire.standby) &&
        same(wrappers, wire.wrappers)
      );
    })
  );
}
