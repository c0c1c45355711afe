import type { Token } from '../../decorators/contract.js';
import type { Entry, TokenRef } from '../catalog/entry.js';
import { dependenciesOf, type Step } from '../plan/plan.js';
import type { Binding } from './binding.js';
import type { Generation } from './generation.js';
import type { Owner } from './owner.js';
import { startUp } from './start-up.js';

/** What a lazy container needs of whoever imports its plugs. */
export interface OnDemand {
  /** A ref to all the stored tokens that this one may be, when only an import could tell. */
  guess(token: Token): TokenRef | undefined;
  /** Settles which stored token this one is. */
  identify(token: Token): Promise<void>;
  /** Imports the entries. If one turns out to be out of date, resolves to a generation that is planned anew. */
  load(entries: readonly Entry[]): Promise<Generation | undefined>;
}

/**
 * Imports the bindings and all that they need, and starts those that have an `onStart`, as start-up does for
 * an eager container. If a class turns out to differ from its entry, resolves to the generation to ask instead.
 */
export async function makeReady(
  generation: Generation,
  bindings: readonly Binding[],
  owner: Owner,
): Promise<Generation | undefined> {
  const waiting = bindings.flatMap((each) => each.parts).filter((each) => !each.isReady);
  if (waiting.length === 0) return undefined;

  const steps = withDependencies(waiting.map((each) => generation.stepOf(each)));
  const replanned = await generation.runtime.onDemand!.load(steps.map((each) => each.entry));
  if (replanned) return replanned;

  await startUp(generation, steps, owner, ({ entry }) => entry.starts === true);
  for (const step of steps) generation.bindingOf(step).isReady = true;
  return undefined;
}

/** These steps and all that they need, in the plan's order. The members of `described` are not needed until asked for. */
export function withDependencies(steps: Iterable<Step>): Step[] {
  const needed = new Set(steps);
  for (const step of needed) {
    for (const each of dependenciesOf(step, ({ kind }) => kind !== 'described')) needed.add(each);
  }
  return [...needed].toSorted((a, b) => a.rank - b.rank);
}
