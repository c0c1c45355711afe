import type { PlugInfo } from '../../decorators/dependency.js';
import type { Entry, TokenRef } from '../catalog/entry.js';
import type { Filter } from '../container/api.js';
import { makePlan } from '../plan/make-plan.js';
import { arrange } from '../plan/ordering.js';
import type { Plan } from '../plan/plan.js';
import { versions } from '../plan/versions.js';
import type { StartResult, PlugStates } from './protocol.js';

/** The host's copy of a domain's plan. Planning is pure, so the same entries give the same plan on both sides. */
export class RemotePlan {
  states: PlugStates;
  readonly #plan: Plan;

  constructor({ entries, states }: StartResult, contracts: readonly TokenRef[]) {
    this.states = states;
    this.#plan = makePlan(
      { entries, diagnostics: [] },
      { contracts, disabled: new Set(), external: new Set(), versions },
    );
  }

  plugs(token: TokenRef | undefined): readonly PlugInfo[] {
    const isPlug = ({ kind }: Entry): boolean => kind === 'plug';
    const entries = token
      ? this.matches(token).filter(isPlug)
      : arrange(this.#plan.steps.filter(({ entry }) => isPlug(entry))).map(({ entry }) => entry);
    return Object.freeze(entries.map((each) => this.#infoOf(each)));
  }

  /** The implementations of a token, in the order of `resolveAll`. */
  matches(token: TokenRef, { id, where }: Filter = {}): Entry[] {
    return this.#plan
      .select(token, 'all')
      .steps.map(({ entry }) => entry)
      .filter((entry) => (id === undefined || entry.id === id) && (!where || where(this.#infoOf(entry))));
  }

  /** The entry with this id or, given only a file, its entry if it has exactly one. */
  find({ id, file }: { id?: string; file?: string }): Entry | undefined {
    const found = this.#plan.steps.filter(({ entry }) =>
      id === undefined ? entry.file === file : entry.id === id,
    );
    return found.length === 1 ? found[0]!.entry : undefined;
  }

  #infoOf({ id, displayName, description, version, metadata = {}, file }: Entry): PlugInfo {
    const state = this.states.get(id) ?? 'imported';
    return { id, displayName, description, version, metadata, file, state };
  }
}
