import { append } from '../catalog/lists.js';
import { dependenciesOf, type Plan, type Step } from '../plan/plan.js';
import type { Binding } from './binding.js';
import { Generation } from './generation.js';

/**
 * The generation for a new plan. A binding is kept, with its instance, when its entry is the same and so is
 * all that it receives, at any depth.
 */
export function nextGeneration(current: Generation, plan: Plan): Generation {
  const earlier = new Map(current.bindings.map((binding) => [binding.entry, binding]));
  const kept = new Map<Step, Binding>();
  const renewed = new Set<Step>();
  for (const step of plan.steps) {
    const binding = earlier.get(step.entry);
    if (binding && !binding.isRetired && receivesTheSame(binding.step, step)) kept.set(step, binding);
    else renewed.add(step);
  }
  for (const step of withDependents(renewed, plan)) kept.delete(step);
  return new Generation(plan, current.runtime, current, kept);
}

/** These steps, and all that receive them at any depth. */
export function withDependents(steps: Iterable<Step>, plan: Plan): Set<Step> {
  const users = new Map<Step, Step[]>();
  for (const step of plan.steps)
    for (const each of dependenciesOf(step, () => true)) append(users, each, step);
  const reached = new Set(steps);
  for (const step of reached) for (const user of users.get(step) ?? []) reached.add(user);
  return reached;
}

function receivesTheSame(before: Step, now: Step): boolean {
  const same = (a: readonly Step[], b: readonly Step[]): boolean =>
    a.length === b.length && a.every((each, at) => each.entry === b[at]!.entry);
  return (
    same(before.requires, now.requires) &&
    before.wires.every(({ steps, wrappers, hosted }, at) => {
      const wire = now.wires[at]!;
      return hosted === wire.hosted && same(steps, wire.steps) && same(wrappers, wire.wrappers);
    })
  );
}
