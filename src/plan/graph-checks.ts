import { quote, shorten, type Finding } from '../catalog/diagnostic.js';
import type { Entry, TokenRef } from '../catalog/entry.js';
import { isDeferred, reject, isAccepted, type Edge, type Vertex } from './graph.js';

/** A run of transients is built by recursion, and one this long still leaves most of the stack to constructors. */
const longestRun = 250;

const isSingle = (edge: Edge): boolean => edge.kind === 'one' || edge.kind === 'optional';
const isAmbiguous = (edge: Edge): boolean => isSingle(edge) && edge.acceptedTargets > 1;

/**
 * Rejects those who ask for one of several. `ordered` has dependencies first, so a rejected candidate
 * no longer counts against its users. Returns whether it rejected any.
 */
export function rejectAmbiguous(ordered: readonly Vertex[]): boolean {
  let any = false;
  for (const vertex of ordered) {
    const edge = isAccepted(vertex) && vertex.edges.find(isAmbiguous);
    if (!edge) continue;
    const candidates = edge.targets.filter(isAccepted).map((each) => each.entry);
    const problem = `it needs one ${edge.need!.token.name}, and ${several(candidates)}`;
    reject([[vertex, { code: 'AMBIGUOUS', problem, cure: howToChoose(edge.need!.token) }]]);
    any = true;
  }
  return any;
}

export function several(candidates: readonly Pick<Entry, 'id'>[]): string {
  const ids = shorten(candidates.map((each) => each.id)).map((id) => (id === '…' ? id : quote(id)));
  return `there are ${candidates.length}: ${ids.join(', ')}.`;
}

function howToChoose(token: TokenRef): string {
  return `Inject all(...) or one of the classes, disable the others, or provide ${token.name}.`;
}

/** Rejects singletons that would hold on to a scoped instance, directly or through transients. */
export function rejectCaptives(vertices: readonly Vertex[]): void {
  const chains = new Map<Vertex, readonly string[]>();
  const captives: [Vertex, Finding][] = [];
  for (const vertex of vertices) {
    if (isAccepted(vertex) && vertex.entry.lifetime === 'scoped')
      chains.set(vertex, [vertex.entry.displayName]);
  }
  for (const [vertex, rest] of chains) {
    for (const edge of vertex.users) {
      const { from } = edge;
      if (edge.kind === 'follows' || isAmbiguous(edge) || !isAccepted(from) || chains.has(from)) continue;
      const chain = shorten([from.entry.displayName, ...rest]);
      if (from.entry.lifetime === 'transient') chains.set(from, chain);
      else captives.push([from, captive(chain)]);
    }
  }
  reject(captives);
}

function captive(chain: readonly string[]): Finding {
  return {
    code: 'CAPTIVE_DEPENDENCY',
    problem: `it is a singleton, and would keep one scope's ${chain.at(-1)} for good.`,
    chain,
    cure: "Give it lifetime: 'scoped', or pass the scoped value to its methods.",
  };
}

/** Measures each vertex's depth, and rejects it where a run of transients grows too long. `ordered` has dependencies first. */
export function rejectTooDeep(ordered: readonly Vertex[]): void {
  const runs = new Map<Vertex, number>();
  for (const vertex of ordered) {
    if (!isAccepted(vertex)) continue;
    let run = 0;
    for (const edge of vertex.edges) {
      if (isDeferred(edge) || edge.kind === 'follows') continue;
      for (const target of edge.targets) {
        if (!isAccepted(target)) continue;
        vertex.depth = Math.max(vertex.depth, target.depth + 1);
        run = Math.max(run, runs.get(target) ?? 0);
      }
    }
    if (vertex.entry.lifetime !== 'transient') continue;
    runs.set(vertex, run + 1);
    if (run >= longestRun) reject([[vertex, tooDeep]]);
  }
}

const tooDeep: Finding = {
  code: 'TOO_DEEP',
  problem: `it heads a chain of more than ${longestRun} transients, which is the limit.`,
  cure: 'Make one of them a singleton or scoped, or inject it through later().',
};
