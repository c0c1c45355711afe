import type { Need } from '../catalog/entry.js';
import { choose } from './choice.js';
import { acceptedOf, isSingle, type Edge, type Vertex } from './graph.js';
import { arrange } from './ordering.js';
import type { Step, PlanOptions, ResolvedNeed, Selection } from './plan.js';

const none: readonly never[] = [];

type Draft<T> = { -readonly [Name in keyof T]: T[Name] };

/** Turns the accepted vertices, in their order, into steps that lead only to each other. */
export function toSteps(accepted: readonly Vertex[], vertexCount: number, options: PlanOptions): Step[] {
  const byIndex: Step[] = [];
  byIndex.length = vertexCount;
  const steps = accepted.map(
    ({ entry, tier, depth, index }, rank): Draft<Step> =>
      (byIndex[index] = { depth, entry, rank, tier, wires: none, requires: none, follows: none }),
  );
  const stepOf = (vertex: Vertex): Step => byIndex[vertex.index]!;

  const groups = new Map<Vertex, readonly Step[]>();
  function membersOf(edge: Edge): readonly Step[] {
    const [group] = edge.targets;
    if (!group?.isGroup) return acceptedOf(edge).map(stepOf);
    if (!groups.has(group)) groups.set(group, membersOf(group.edges[0]!));
    return groups.get(group)!;
  }

  /** Runs several times for each vertex, so it makes no array where it finds nothing. */
  function stepsOf(edges: readonly Edge[], kind: Edge['kind'], need?: Need): readonly Step[] {
    const matches = (edge: Edge): boolean => edge.kind === kind && edge.need === need;
    return edges.some(matches) ? edges.filter(matches).flatMap(membersOf) : none;
  }

  const collections: Draft<Selection>[] = [];
  accepted.forEach(({ entry, edges }, rank) => {
    const step = steps[rank]!;
    step.requires = stepsOf(edges, 'requires');
    step.follows = stepsOf(edges, 'follows');
    step.wires = entry.needs.map((need): ResolvedNeed => {
      const edge = edges.find((each) => each.need === need);
      const chosen = edge && isSingle(edge) ? choose(membersOf(edge)) : undefined;
      const wire = {
        need,
        steps: chosen?.steps ?? (edge ? membersOf(edge) : none),
        standby: chosen?.standby ?? none,
        wrappers: stepsOf(edges, 'wrappers', need),
        external: 'token' in need && need.id === undefined && options.external.has(need.token.key),
      };
      if (wire.steps.length > 1 || wire.wrappers.length > 1) collections.push(wire);
      return wire;
    });
  });

  // Arranging follows the wires of other steps, so it waits until all are there.
  const arranged = new Map<readonly Step[], readonly Step[]>();
  for (const each of collections) {
    if (!arranged.has(each.steps)) arranged.set(each.steps, arrange(each.steps));
    each.wrappers = arrange(each.wrappers);
  }
  for (const each of collections) each.steps = arranged.get(each.steps)!;
  return steps;
}
