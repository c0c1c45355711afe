import type { Diagnostic } from '../../decorators/plug-error.js';
import { isDeferredNeed, type Entry, type Need, type TokenRef } from '../catalog/entry.js';

/** An accepted entry, with everything that it needs decided. */
export interface Step {
  readonly entry: Entry;
  /** Its place in {@edge Plan.steps}. */
  readonly rank: number;
  /** The length of its longest chain of dependencies. */
  readonly depth: number;
  /** One for each of the entry's needs. */
  readonly wires: readonly ResolvedNeed[];
  /** The plugs that its `requires` names. */
  readonly requires: readonly Step[];
  /** The steps that `before` and `after` put ahead of it. */
  readonly follows: readonly Step[];
}

/** Who answers for a token. */
export interface Selection {
  readonly steps: readonly Step[];
  /** The wrappers that go around each of them, innermost first. */
  readonly wrappers: readonly Step[];
}

export interface ResolvedNeed extends Selection {
  readonly need: Need;
  /** Whether something outside the plan answers too. */
  readonly external: boolean;
}

/** The steps that must be ready before `step` is built. With `also`, those behind such a need as well. */
export function dependenciesOf({ wires, requires }: Step, also?: (need: Need) => boolean): Step[] {
  const found: Step[] = [];
  for (const { need, steps, wrappers } of wires) {
    if (isDeferredNeed(need) && !also?.(need)) continue;
    for (const step of steps) found.push(step);
    for (const step of wrappers) found.push(step);
  }
  for (const step of requires) found.push(step);
  return found;
}

export interface Lookup extends Selection {
  /** The implementations that were left out. */
  readonly rejected: readonly Entry[];
  /** Why accepted entries do not fit this copy of the contract, which the plan may not have seen. */
  readonly mismatches: ReadonlyMap<Entry, Diagnostic>;
}

/** The accepted graph. */
export interface Plan {
  /** In an order in which they can start. They stop in the reverse. */
  readonly steps: readonly Step[];
  readonly rejections: ReadonlyMap<Entry, Diagnostic>;
  readonly diagnostics: readonly Diagnostic[];
  /** Answers a request of the host's. `steps` come in the order of `resolveAll`. */
  select(token: TokenRef, asked: 'one' | 'all'): Lookup;
}

/** What the host says, beside the catalog. */
export interface PlanOptions {
  /** The host's own copies of its contracts. */
  readonly contracts: readonly TokenRef[];
  readonly disabled: ReadonlySet<string>;
  /** The keys of the tokens that something outside the plan answers for. */
  readonly external: ReadonlySet<string>;
  readonly versions: Versions;
}

/** The questions that take semver to answer. */
export interface Versions {
  satisfies(version: string, range: string): boolean;
  isRange(range: string): boolean;
  compare(a: string, b: string): number;
}
