import type { Diagnostic } from '../../decorators/plug-error.js';
import { isDeferredNeed, type Catalog, type Entry, type Need, type TokenRef } from '../catalog/entry.js';

/** An accepted entry, with everything that it needs decided. */
export interface Step {
  readonly entry: Entry;
  /** Its place in {@link Plan.steps}. */
  readonly rank: number;
  /** See `tierOf`. */
  readonly tier: number;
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
  /** All who ask for the same collection share one array. */
  readonly steps: readonly Step[];
  /** Where one implementation is asked for: those that take its place, in turn, if it fails to build or start. */
  readonly standby: readonly Step[];
  /** The wrappers that go around each of them, innermost first. */
  readonly wrappers: readonly Step[];
}

export interface ResolvedNeed extends Selection {
  readonly need: Need;
  /** Whether something outside the plan answers too. */
  readonly external: boolean;
}

/** A node of the graph. With a shared collection as one node, N users of N steps take 2N edges and not N². */
export type StepOrList = Step | readonly Step[];

export function isStep(node: StepOrList): node is Step {
  return !Array.isArray(node);
}

/** What must be ready before `node`: a list's members, or a step's dependencies. With `also`, those behind such a deferred need too. */
export function neighboursOf(node: StepOrList, also?: (need: Need) => boolean): readonly StepOrList[] {
  if (!isStep(node)) return node;
  const found: StepOrList[] = [];
  for (const { need, steps, standby, wrappers } of node.wires) {
    if (isDeferredNeed(need) && !also?.(need)) continue;
    if (steps.length > 0) found.push(steps.length > 1 ? steps : steps[0]!);
    for (const step of standby) found.push(step);
    for (const step of wrappers) found.push(step);
  }
  for (const step of node.requires) found.push(step);
  return found;
}

/** {@link neighboursOf}, with each list spelled out. */
export function dependenciesOf(step: Step, also?: (need: Need) => boolean): Step[] {
  return neighboursOf(step, also).flat();
}

export interface Lookup extends Selection {
  /** The implementations that were left out. */
  readonly rejected: readonly Entry[];
  /** Why accepted entries do not fit this copy of the contract, which the plan may not have seen. */
  readonly mismatches: ReadonlyMap<Entry, Diagnostic>;
}

/** What was decided about each entry of a catalog. */
export interface Decisions {
  readonly catalog: Catalog;
  readonly options: PlanOptions;
  /** The catalog's entries, with the rejected ones in the order of their priority. */
  readonly entries: readonly Entry[];
  /** In an order in which they can start. They stop in the reverse. */
  readonly steps: readonly Step[];
  readonly rejections: ReadonlyMap<Entry, Diagnostic>;
  /** About the options. */
  readonly warnings: readonly Diagnostic[];
}

/** The accepted graph. */
export interface Plan extends Decisions {
  readonly diagnostics: readonly Diagnostic[];
  /** Every entry that implements or wraps the token, accepted or not. */
  candidatesFor(token: TokenRef): readonly Entry[];
  /** Answers a request of the host's. `steps` come in the order of `resolveAll`. Several for `'one'` are a tie. */
  select(token: TokenRef, asked: 'one' | 'all'): Lookup;
  /** The cure for a token that nothing provides. */
  howToProvide(token: TokenRef): string;
}

/** What the host says, beside the catalog. */
export interface PlanOptions {
  /** The host's own copies of its contracts. */
  readonly contracts: readonly TokenRef[];
  readonly disabled: ReadonlySet<string>;
  readonly prefer?: readonly string[];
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
