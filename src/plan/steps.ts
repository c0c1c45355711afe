import type { Need } from '../catalog/entry.js';
import { isAccepted, type Edge, type Vertex } from './graph.js';
import { arrange } from './ordering.js';
import type { Step, PlanOptions, ResolvedNeed } from './plan.js';

const none: readonly never[] = [];

/** Turns the accepted vertices, in their order, into steps that lead only to each other. */
export function toSteps(
  accepted: readonly Vertex[],
  options: PlanOptions,
): { steps: Step[]; stepOf: (vertex: Vertex) => Step } {
  const steps = accepted.map(({ entry, depth }, rank) => ({
    depth,
    entry,
    rank,
    wires: none as readonly ResolvedNeed[],
    requires: none as readonly Step[],
    follows: none as readonly Step[],
  }));
  const byIndex: Step[] = [];
  byIndex.length = accepted.reduce((count, vertex) => Math.max(count, vertex.index + 1), 0);
  accepted.forEach((vertex, rank) => (byIndex[vertex.index] = steps[rank]!));
  const stepOf = (vertex: Vertex): Step => byIndex[vertex.index]!;

  /** Runs several times for each vertex, so it makes no array where it finds nothing. */
  function stepsOf(edges: readonly Edge[], kind: Edge['kind'] | Need['kind'], need?: Need): readonly Step[] {
    let found: Step[] | undefined;
    for (const edge of edges) {
      if (edge.kind !== kind || edge.need !== need) continue;
      const more = (
        edge.acceptedTargets === edge.targets.length ? edge.targets : edge.targets.filter(isAccepted)
      ).map(stepOf);
      if (found) for (const step of more) found.push(step);
      else found = more;
    }
    return found ?? none;
  }

  const collections: { steps: readonly Step[]; wrappers: readonly Step[] }[] = [];
  accepted.forEach(({ entry, edges }, rank) => {
    const step = steps[rank]!;
    step.requires = stepsOf(edges, 'requires');
    step.follows = stepsOf(edges, 'follows');
    step.wires = entry.needs.map((need) => {
      const made = {
        need,
        steps: stepsOf(edges, need.kind, need),
        wrappers: stepsOf(edges, 'wrappers', need),
        external: 'token' in need && options.external.has(need.token.key),
      };
      if (made.steps.length > 1 || made.wrappers.length > 1) collections.push(made);
      return made;
    });
  });
  // Arranging follows the wires of other steps, so it waits until all are there.
  for (const each of collections) [each.steps, each.wrappers] = [arrange(each.steps), arrange(each.wrappers)];
  return { steps, stepOf };
}
