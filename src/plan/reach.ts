import { append } from '../catalog/lists.js';
import { isStep, neighboursOf, type Plan, type Step, type StepOrList } from './plan.js';

/** These steps and all that they need, in the plan's order. The members of `described` are not needed until asked for. */
export function withDependencies(steps: Iterable<Step>): Step[] {
  const needed = new Set<StepOrList>(steps);
  for (const node of needed) {
    for (const each of neighboursOf(node, ({ kind }) => kind !== 'described')) needed.add(each);
  }
  return [...needed].filter(isStep).toSorted((a, b) => a.rank - b.rank);
}

/** These steps, and all that receive them at any depth. */
export function withDependents(steps: Iterable<Step>, plan: Plan): Set<Step> {
  const reached = new Set<StepOrList>(steps);
  const users = new Map<StepOrList, StepOrList[]>();
  const nodes = new Set<StepOrList>(reached.size > 0 ? plan.steps : []);
  for (const node of nodes) {
    for (const each of neighboursOf(node, () => true)) {
      append(users, each, node);
      nodes.add(each);
    }
  }
  for (const node of reached) for (const user of users.get(node) ?? []) reached.add(user);
  return new Set([...reached].filter(isStep));
}
