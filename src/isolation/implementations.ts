import type { Entry, TokenRef } from '../catalog/entry.js';
import type { Plan } from '../plan/plan.js';

/** Who answers for a token in a plan. It remembers, so that asking for each of N plugs by its id is not quadratic. */
export class Implementations {
  readonly #plan: Plan;
  readonly #all = new Map<string, ReadonlyMap<string, Entry>>();

  constructor(plan: Plan) {
    this.#plan = plan;
  }

  /** By id, in the order of `resolveAll`. */
  of(token: TokenRef): ReadonlyMap<string, Entry> {
    const key = JSON.stringify(token);
    const known = this.#all.get(key);
    if (known) return known;
    const found = new Map(this.#plan.select(token, 'all').steps.map(({ entry }) => [entry.id, entry]));
    if (found.size > 0) this.#all.set(key, found);
    return found;
  }

  /** The one that wins where one is asked for, then those on standby for it. Empty for a tie. */
  inLine(token: TokenRef): Entry[] {
    const { steps, standby } = this.#plan.select(token, 'one');
    return steps.length === 1 ? [...steps, ...standby].map(({ entry }) => entry) : [];
  }
}
