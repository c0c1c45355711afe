import { shorten, type Finding } from '../catalog/diagnostic.js';
import { best, cureForAmbiguity, inLine, nameInCode, several } from './choice.js';
import { acceptedOf, isDeferred, isSingle, reject, isAccepted, type Edge, type Vertex } from './graph.js';

/** A run of transients is built by recursion, and one this long still leaves most of the stack to constructors. */
const longestRun = 250;

const isContested = (edge: Edge): boolean => isSingle(edge) && edge.acceptedTargets > 1;
const winnerOf = (edge: Edge): Vertex | undefined => inLine(acceptedOf(edge))[0];
const isAmbiguous = (edge: Edge): boolean => isContested(edge) && !winnerOf(edge);

/**
 * Rejects those who ask for one of several. `ordered` has dependencies first, so a rejected candidate
 * no longer counts against its users. Returns whether it rejected any.
 */
export function rejectAmbiguous(ordered: readonly Vertex[]): boolean {
  let any = false;
  for (const vertex of ordered) {
    const edge = isAccepted(vertex) && vertex.edges.find(isAmbiguous);
    if (!edge) continue;
    const { token } = edge.need!;
    const problem = `it needs one ${token.name}, and ${several(best(acceptedOf(edge)).map((each) => each.entry))}`;
    const cure = `${cureForAmbiguity} Or inject one(${nameInCode(token)}, { id }) or all(...), or provide ${token.name}.`;
    reject([[vertex, { code: 'AMBIGUOUS', problem, cure }]]);
    any = true;
  }
  return any;
}

/** Rejects singletons that would hold on to a scoped instance, directly or through transients. */
export function rejectCaptives(vertices: readonly Vertex[]): boolean {
  const chains = new Map<Vertex, readonly string[]>();
  const captives: [Vertex, Finding][] = [];
  for (const vertex of vertices) {
    if (isAccepted(vertex) && !vertex.isGroup && vertex.entry.lifetime === 'scoped')
      chains.set(vertex, [vertex.entry.displayName]);
  }
  for (const [vertex, rest] of chains) {
    for (const edge of vertex.users) {
      const { from } = edge;
      if (!holds(edge, vertex) || !isAccepted(from) || chains.has(from)) continue;
      const chain = from.isGroup ? rest : shorten([from.entry.displayName, ...rest]);
      if (from.isGroup || from.entry.lifetime === 'transient') chains.set(from, chain);
      else captives.push([from, captive(chain)]);
    }
  }
  reject(captives);
  return captives.length > 0;
}

/** Whether `edge.from` keeps the target's instance. `current` fetches it anew at each use. */
function holds(edge: Edge, target: Vertex): boolean {
  if (edge.kind === 'follows' || edge.need?.kind === 'current') return false;
  return !isContested(edge) || winnerOf(edge) === target;
}

function captive(chain: readonly string[]): Finding {
  return {
    code: 'CAPTIVE_DEPENDENCY',
    problem: `it is a singleton, and would keep one scope's ${chain.at(-1)} for good.`,
    chain,
    cure: "Give it lifetime: 'scoped', inject current(...), or pass the scoped value to its methods.",
  };
}

/** Measures each vertex's depth, and rejects it where a run of transients grows too long. `ordered` has dependencies first. */
export function rejectTooDeep(ordered: readonly Vertex[]): boolean {
  const runs = new Map<Vertex, number>();
  let any = false;
  for (const vertex of ordered) {
    if (!isAccepted(vertex)) continue;
    let run = 0;
    for (const edge of vertex.edges) {
      if (isDeferred(edge) || edge.kind === 'follows') continue;
      for (const target of edge.targets) {
        if (!isAccepted(target)) continue;
        vertex.depth = Math.max(vertex.depth, target.depth + (target.isGroup ? 0 : 1));
        run = Math.max(run, runs.get(target) ?? 0);
      }
    }
    if (vertex.isGroup) runs.set(vertex, run);
    if (vertex.isGroup || vertex.entry.lifetime !== 'transient') continue;
    runs.set(vertex, run + 1);
    if (run < longestRun) continue;
    reject([[vertex, tooDeep]]);
    any = true;
  }
  return any;
}

const tooDeep: Finding = {
  code: 'TOO_DEEP',
  problem: `it heads a chain of more than ${longestRun} transients, which is the limit.`,
  cure: 'Make one of them a singleton or scoped, or inject it through later().',
};
