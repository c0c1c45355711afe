import { shorten, type Finding } from '../catalog/diagnostic.js';
import { componentsOf } from './components.js';
import { isDeferred, isRequired, reject, stands, targetsOf, type Link, type Vertex } from './graph.js';

const isImmediate = (link: Link): boolean => !isDeferred(link);
const isFirm = (link: Link): boolean => isImmediate(link) && isRequired(link) && link.standing === 1;
const isNeed = (link: Link): boolean => isImmediate(link) && link.kind !== 'follows';

/**
 * Breaks every cycle at the least cost. A ring of firm needs takes all of its members. A ring through a
 * collection or an optional need takes only the member that is not firmly needed, and a ring that takes
 * `before` or `after` to close takes only those who said so.
 */
export function rejectCycles(vertices: readonly Vertex[]): void {
  const suspects = ringsAmong(vertices, isImmediate).flat();
  if (suspects.length === 0) return;

  const breakRings = (
    counts: (link: Link) => boolean,
    blame: (link: Link, target: Vertex) => Vertex | false,
  ): void => {
    for (const ring of ringsAmong(suspects, counts)) {
      // Breaking an earlier ring may have broken this one.
      for (const members of ringsAmong(ring, counts).map((each) => new Set(each))) {
        const culprits = new Set(
          [...members].flatMap((vertex) =>
            vertex.links
              .filter(counts)
              .flatMap((link) =>
                link.targets.flatMap((target) => (members.has(target) && blame(link, target)) || []),
              ),
          ),
        );
        const pathFrom = pathFinder(members, counts);
        reject([...culprits].map((culprit) => [culprit, cycle(pathFrom(culprit), counts === isImmediate)]));
      }
    }
  };

  breakRings(isFirm, (link) => link.from);
  breakRings(isNeed, (link, target) => !isFirm(link) && target);
  // A need with several candidates turns firm as they fall, so one more look settles those.
  breakRings(isFirm, (link) => link.from);
  breakRings(isImmediate, (link) => link.kind === 'follows' && link.author);
}

function ringsAmong(vertices: readonly Vertex[], counts: (link: Link) => boolean): Vertex[][] {
  const members = new Set(vertices.filter(stands));
  const nextOf = (vertex: Vertex): Vertex[] => targetsOf(vertex, counts).filter((each) => members.has(each));
  const needsItself = (vertex: Vertex): boolean =>
    vertex.links.some((link) => counts(link) && link.targets.includes(vertex));
  return componentsOf(members, nextOf).filter(
    (component) => component.length > 1 || needsItself(component[0]!),
  );
}

/** Finds the shortest way from a member back to itself. In a ring too large for that, it shows the first step. */
function pathFinder(
  members: ReadonlySet<Vertex>,
  counts: (link: Link) => boolean,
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
  const names = path.map((vertex) => vertex.entry.displayName);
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
