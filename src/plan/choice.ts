import { quote, shorten } from '../catalog/diagnostic.js';
import type { Entry, TokenRef } from '../catalog/entry.js';
import type { Selection, Step } from './plan.js';

const none: readonly Step[] = [];

/** Where one implementation is asked for, the lowest tier wins: the preferred ids in turn, then the rest, then fallbacks. */
export function tierOf({ id, fallback }: Entry, prefer: readonly string[]): number {
  const place = prefer.indexOf(id);
  return place >= 0 ? place : prefer.length + (fallback ? 1 : 0);
}

interface Candidate {
  readonly tier: number;
}

/** The winner, then those that would win in turn without it. Empty when the best candidates tie. */
export function inLine<T extends Candidate>(candidates: readonly T[]): readonly T[] {
  if (candidates.length < 2) return candidates;
  const sorted = candidates.toSorted((a, b) => a.tier - b.tier);
  const tie = sorted.findIndex((each, at) => each.tier === sorted[at + 1]?.tier);
  return tie < 0 ? sorted : sorted.slice(0, tie);
}

/** The winner among accepted candidates, with those that can stand in for it. */
export function choose(candidates: readonly Step[]): Omit<Selection, 'wrappers'> {
  if (candidates.length < 2) return { steps: candidates, standby: none };
  const [winner, ...rest] = inLine(candidates);
  // The asker's lifetime was checked against the winner's only.
  const standby = rest.filter(({ entry }) => [winner!.entry.lifetime, 'singleton'].includes(entry.lifetime));
  return { steps: winner ? [winner] : none, standby };
}

/** The candidates of the lowest tier. */
export function best<T extends Candidate>(candidates: readonly T[]): T[] {
  const lowest = candidates.reduce((tier, each) => Math.min(tier, each.tier), Infinity);
  return candidates.filter((each) => each.tier === lowest);
}

export function idsOf(entries: readonly Pick<Entry, 'id'>[]): string {
  return shorten(entries.map((each) => quote(each.id))).join(', ');
}

export function several(candidates: readonly Pick<Entry, 'id'>[]): string {
  return `there are ${candidates.length}: ${idsOf(candidates)}.`;
}

export const cureForAmbiguity: string =
  'Name one in the option "prefer", mark all but one with fallback: true, or disable the others.';

/** A token's name as a program would write it. */
export function nameInCode({ key, name }: TokenRef): string {
  return key.startsWith('contract:') ? name.slice(name.lastIndexOf('.') + 1) : name;
}
