import type { Diagnostic } from '../../decorators/plug-error.js';
import { leftOut, leftOutWith, type Finding } from '../catalog/diagnostic.js';
import { isDeferredNeed, type Entry, type TokenNeed } from '../catalog/entry.js';

/** An entry while the plan decides on it. */
export interface Vertex {
  readonly entry: Entry;
  /** Its place in the list of all vertices. */
  readonly index: number;
  readonly links: Link[];
  /** The links that lead here. */
  readonly users: Link[];
  rejection: Diagnostic | undefined;
  depth: number;
}

/** One need, requirement or ordering of `from`, with every vertex that could answer it. */
export interface Link {
  readonly from: Vertex;
  readonly kind: 'one' | 'optional' | 'all' | 'described' | 'wrappers' | 'requires' | 'follows';
  readonly need: TokenNeed | undefined;
  readonly targets: readonly Vertex[];
  /** Who asked for it: `from`, but for a `before`. */
  readonly author: Vertex;
  /** How many of the targets are not rejected. */
  standing: number;
}

export function connect(
  from: Vertex,
  kind: Link['kind'],
  targets: readonly Vertex[],
  need?: TokenNeed,
  author: Vertex = from,
): void {
  const link: Link = { from, kind, need, targets, author, standing: targets.length };
  from.links.push(link);
  for (const target of targets) target.users.push(link);
}

export const stands = (vertex: Vertex): boolean => !vertex.rejection;

/** Whether `from` cannot do without a target. */
export const isRequired = (link: Link): boolean => link.kind === 'one' || link.kind === 'requires';

/** Whether the targets are needed only after `from` is built. */
export const isDeferred = (link: Link): boolean => link.need !== undefined && isDeferredNeed(link.need);

export function targetsOf(vertex: Vertex, counts: (link: Link) => boolean): Vertex[] {
  const targets = [];
  for (const link of vertex.links) {
    if (counts(link)) for (const target of link.targets) if (stands(target)) targets.push(target);
  }
  return targets;
}

export type Verdicts = readonly (readonly [Vertex, Finding | Diagnostic])[];

/** Rejects these vertices as root causes, then everyone who is left with nothing to answer a need. */
export function reject(verdicts: Verdicts): void {
  const fallen: Vertex[] = [];
  for (const [vertex, why] of verdicts) {
    if (!stands(vertex)) continue;
    vertex.rejection = 'message' in why ? why : leftOut(vertex.entry, why);
    fallen.push(vertex);
  }
  for (const vertex of fallen) {
    for (const link of vertex.users) {
      if (--link.standing > 0 || !isRequired(link) || !stands(link.from)) continue;
      link.from.rejection = leftOutWith(link.from.entry, vertex.entry, vertex.rejection!);
      fallen.push(link.from);
    }
  }
}
