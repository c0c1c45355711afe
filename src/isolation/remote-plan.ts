import type { PlugInfo } from '../../decorators/dependency.js';
import type { Entry, TokenRef } from '../catalog/entry.js';
import { makePlan } from '../plan/make-plan.js';
import { arrange } from '../plan/ordering.js';
import type { Plan } from '../plan/plan.js';
import { versions } from '../plan/versions.js';
import { Implementations } from './implementations.js';
import type { GuestSetup, StartResult, PlugStates } from './protocol.js';

/** The host's copy of a domain's plan. Planning is pure, so the same entries give the same plan on both sides. */
export class RemotePlan {
  readonly #states: Map<string, PlugInfo['state']>;
  readonly #plan: Plan;
  readonly #implementations: Implementations;

  constructor({ entries, states }: StartResult, setup: GuestSetup) {
    const { services, conventions, options } = setup;
    const contracts = [...[...services, ...conventions].map(({ token }) => token), ...setup.contracts];
    this.#states = new Map(states);
    this.#plan = makePlan(
      { entries, diagnostics: [] },
      { contracts, prefer: options.prefer, disabled: new Set(), external: new Set(), versions },
    );
    this.#implementations = new Implementations(this.#plan);
  }

  update(states: PlugStates): void {
    for (const [id, state] of states) this.#states.set(id, state);
  }

  plugs(token: TokenRef | undefined): readonly PlugInfo[] {
    const isPlug = ({ kind }: Entry): boolean => kind === 'plug';
    const entries = token
      ? this.matches(token).filter(isPlug)
      : arrange(this.#plan.steps.filter(({ entry }) => isPlug(entry))).map(({ entry }) => entry);
    return Object.freeze(entries.map((each) => this.infoOf(each)));
  }

  /** The implementations of a token, in the order of `resolveAll`. */
  matches(token: TokenRef, id?: string): Entry[] {
    const all = this.#implementations.of(token);
    return id === undefined ? [...all.values()] : all.has(id) ? [all.get(id)!] : [];
  }

  /** The entry with this id or, given only a file, its entry if it has exactly one. */
  find({ id, file }: { id?: string; file?: string }): Entry | undefined {
    const found = this.#plan.steps.filter(({ entry }) =>
      id === undefined ? entry.file === file : entry.id === id,
    );
    return found.length === 1 ? found[0]!.entry : undefined;
  }

  infoOf({ id, displayName, description, version, metadata = {}, file }: Entry): PlugInfo {
    const state = this.#states.get(id) ?? 'imported';
    return { id, displayName, description, version, metadata, file, state };
  }
}
