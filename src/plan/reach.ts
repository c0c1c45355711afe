import { append } from '../catalog/lists.js';
import { dependenciesOf, type Plan, type Step } from './plan.js';

/** These steps and all that they need, in the plan's order. The members of `described` are not needed until asked for. */
export function withDependencies(steps: Iterable<Step>): Step[] {
  const needed = new Set(steps);
  for (const step of needed) {
    for (const each of dependenciesOf(step, ({ kind }) => kind !== 'described')) needed.add(each);
  }
  return [...needed].toSorted((a, b) => a.rank - b.rank);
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
