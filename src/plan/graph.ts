import type { Diagnostic } from '../../decorators/plug-error.js';
import { leftOut, leftOutWith, type Finding } from '../catalog/diagnostic.js';
import { isDeferredNeed, type Entry, type TokenNeed } from '../catalog/entry.js';

/** An entry while the plan decides on it. */
export interface Vertex {
  readonly entry: Entry;
  /** Its place in the list of all vertices. */
  readonly index: number;
  /** A group stands for the members of a collection, which its users share. Its `entry` is only the first member's. */
  readonly isGroup: boolean;
  /** See `tierOf`. */
  readonly tier: number;
  readonly edges: Edge[];
  /** The edges that lead here. */
  readonly users: Edge[];
  rejection: Diagnostic | undefined;
  depth: number;
}

/** One need, requirement or ordering of `from`, with every vertex that could answer it. */
export interface Edge {
  readonly from: Vertex;
  readonly kind: 'one' | 'optional' | 'all' | 'wrappers' | 'requires' | 'follows';
  readonly need: TokenNeed | undefined;
  targets: readonly Vertex[];
  /** Who asked for it: `from`, but for a `before`. */
  readonly author: Vertex;
  /** How many of the targets are not rejected. */
  acceptedTargets: number;
}

export function addVertex(vertices: Vertex[], entry: Entry, tier: number, isGroup: boolean = false): Vertex {
  const vertex = {
    entry,
    index: vertices.length,
    isGroup,
    tier,
    edges: [],
    users: [],
    rejection: undefined,
    depth: 0,
  };
  vertices.push(vertex);
  return vertex;
}

export function connect(
  from: Vertex,
  kind: Edge['kind'],
  targets: readonly Vertex[],
  need?: TokenNeed,
  author: Vertex = from,
): void {
  const edge: Edge = { from, kind, need, targets, author, acceptedTargets: targets.length };
  from.edges.push(edge);
  for (const target of targets) target.users.push(edge);
}

export const isAccepted = (vertex: Vertex): boolean => !vertex.rejection;

export function acceptedOf({ targets, acceptedTargets }: Edge): readonly Vertex[] {
  return acceptedTargets === targets.length ? targets : targets.filter(isAccepted);
}

export const isSingle = (edge: Edge): boolean => edge.kind === 'one' || edge.kind === 'optional';

/** Whether `from` cannot do without a target. */
export const isRequired = (edge: Edge): boolean => edge.kind === 'one' || edge.kind === 'requires';

/** Whether the targets are needed only after `from` is built. */
export const isDeferred = (edge: Edge): boolean => edge.need !== undefined && isDeferredNeed(edge.need);

export function targetsOf(vertex: Vertex, counts: (edge: Edge) => boolean): Vertex[] {
  const targets = [];
  for (const edge of vertex.edges) {
    if (counts(edge)) for (const target of edge.targets) if (isAccepted(target)) targets.push(target);
  }
  return targets;
}

export type Rejections = readonly (readonly [Vertex, Finding | Diagnostic])[];

/** Rejects these vertices as root causes, then everyone who is left with nothing to answer a need. */
export function reject(rejections: Rejections): void {
  const rejected: Vertex[] = [];
  for (const [vertex, why] of rejections) {
    if (!isAccepted(vertex)) continue;
    vertex.rejection = 'message' in why ? why : leftOut(vertex.entry, why);
    rejected.push(vertex);
  }
  for (const vertex of rejected) {
    for (const edge of vertex.users) {
      if (--edge.acceptedTargets > 0 || !isRequired(edge) || !isAccepted(edge.from)) continue;
      edge.from.rejection = leftOutWith(edge.from.entry, vertex.entry, vertex.rejection!);
      rejected.push(edge.from);
    }
  }
}
