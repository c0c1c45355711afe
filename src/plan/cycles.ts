import { shorten, type Finding } from '../catalog/diagnostic.js';
import { inLine } from './choice.js';
import { componentsOf } from './components.js';
import {
  acceptedOf,
  isSingle,
  isDeferred,
  isRequired,
  reject,
  isAccepted,
  targetsOf,
  type Edge,
  type Vertex,
} from './graph.js';

const isImmediate = (edge: Edge): boolean => !isDeferred(edge);
const isOnlyWay = (edge: Edge): boolean =>
  isImmediate(edge) && isRequired(edge) && edge.acceptedTargets === 1;
const isNeed = (edge: Edge): boolean => isImmediate(edge) && edge.kind !== 'follows';

/**
 * Breaks every cycle at the least cost. A cycle of required dependencies rejects every plug in it. A cycle
 * through a collection or an optional dependency rejects only the member that is not required, and one that
 * `before` or `after` closes rejects only the plugs that declared those.
 */
export function rejectCycles(vertices: readonly Vertex[]): void {
  const components = cyclesAmong(vertices, isImmediate);
  for (const component of components) dropLosers(new Set(component));
  const suspects = components.flat();

  const breakCycles = (
    counts: (edge: Edge) => boolean,
    blame: (edge: Edge, target: Vertex) => Vertex | false,
  ): void => {
    for (const component of cyclesAmong(suspects, counts)) {
      // Breaking an earlier cycle may have broken this one.
      for (const members of cyclesAmong(component, counts).map((each) => new Set(each))) {
        const culprits = new Set(
          [...members].flatMap((vertex) =>
            vertex.edges
              .filter(counts)
              .flatMap((edge) =>
                edge.targets.flatMap((target) => (members.has(target) && blame(edge, target)) || []),
              ),
          ),
        );
        const pathFrom = pathFinder(members, counts);
        reject([...culprits].map((culprit) => [culprit, cycle(pathFrom(culprit), counts === isImmediate)]));
      }
    }
  };

  breakCycles(isOnlyWay, (edge) => edge.from);
  breakCycles(isNeed, (edge, target) => !isOnlyWay(edge) && !target.isGroup && target);
  // Rejections may have left a dependency with one candidate, which is then required.
  breakCycles(isOnlyWay, (edge) => edge.from);
  breakCycles(isImmediate, (edge) => edge.kind === 'follows' && edge.author);
}

/** A candidate that another wins over is not needed, so it closes no cycle. It only cannot stand in for the winner. */
function dropLosers(members: ReadonlySet<Vertex>): void {
  for (const edge of [...members].flatMap((each) => each.edges.filter(isSingle))) {
    const [winner] = inLine(acceptedOf(edge));
    for (const loser of winner ? edge.targets.filter((each) => each !== winner && members.has(each)) : []) {
      edge.targets = edge.targets.filter((each) => each !== loser);
      edge.acceptedTargets--;
      loser.users.splice(loser.users.indexOf(edge), 1);
    }
  }
}

function cyclesAmong(vertices: readonly Vertex[], counts: (edge: Edge) => boolean): Vertex[][] {
  const members = new Set(vertices.filter(isAccepted));
  const nextOf = (vertex: Vertex): Vertex[] => targetsOf(vertex, counts).filter((each) => members.has(each));
  const needsItself = (vertex: Vertex): boolean =>
    vertex.edges.some((edge) => counts(edge) && edge.targets.includes(vertex));
  return componentsOf(members, nextOf).filter(
    (component) => component.length > 1 || needsItself(component[0]!),
  );
}

/** Finds the shortest way from a member back to itself. In a cycle too large for that, it shows the first step. */
function pathFinder(
  members: ReadonlySet<Vertex>,
  counts: (edge: Edge) => boolean,
): (start: Vertex) => Vertex[] {
  const reach = 200;
  const nextOf = (vertex: Vertex): Vertex[] => targetsOf(vertex, counts).filter((each) => members.has(each));
  return (start) => {
    const paths = new Map([[start, [start]]]);
    for (const [vertex, path] of paths) {
      if (paths.size > reach) break;
      for (const next of nextOf(vertex)) {
        if (next === start) return [...path, start];
        if (!paths.has(next)) paths.set(next, [...path, next]);
      }
    }
    return [start, nextOf(start)[0]!];
  };
}

function cycle(path: readonly Vertex[], isOrdering: boolean): Finding {
  const names = path.filter((vertex) => !vertex.isGroup).map((vertex) => vertex.entry.displayName);
  return {
    code: 'CYCLE',
    problem: isOrdering
      ? 'its "before" or "after" would put it ahead of itself.'
      : 'it needs itself, through a cycle.',
    chain: shorten(path.at(-1) === path[0] ? names : [...names, '…', names[0]!]),
    cure: isOrdering
      ? 'Remove one "before" or "after" on this path.'
      : 'Inject later(() => TheToken) at one step of the cycle, or move the shared part into a service.',
  };
}
