import type { Factories } from '../catalog/definition.js';
import { BindingTable } from '../container/binding-table.js';
import type { PlugBinding } from '../container/plug-binding.js';
import type { Plan, Step } from '../plan/plan.js';
import { withDependents } from '../plan/reach.js';

/** The table for a new plan, and the current bindings that it does not keep. */
export function nextTable(
  current: BindingTable,
  plan: Plan,
  factories: Factories,
): { next: BindingTable; outgoing: readonly PlugBinding[] } {
  const isExtended = current.bindings.every(
    (each, rank) => each.step === plan.steps[rank] && !each.isRetired,
  );
  const kept = isExtended ? current.bindings : keptBindings(current, plan);
  const staying = new Set(isExtended ? [] : kept);
  return {
    next: new BindingTable(plan, factories, current.options, { from: current, kept }),
    outgoing: isExtended ? [] : current.bindings.filter((each) => !staying.has(each)),
  };
}

/** By rank. A binding is kept, with its instance, when its entry is the same and so is all that it receives, at any depth. */
function keptBindings(current: BindingTable, plan: Plan): (PlugBinding | undefined)[] {
  const earlier = new Map(current.bindings.map((binding) => [binding.entry, binding]));
  const same = comparer();
  const kept = plan.steps.map((step) => {
    const binding = earlier.get(step.entry);
    return binding && !binding.isRetired && receivesTheSame(binding.step, step, same) ? binding : undefined;
  });
  const renewed = plan.steps.filter(({ rank }) => !kept[rank]);
  for (const { rank } of withDependents(renewed, plan)) kept[rank] = undefined;
  return kept;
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
