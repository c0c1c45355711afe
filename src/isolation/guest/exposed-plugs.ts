import type { Token } from '../../../decorators/contract.js';
import { membersOf } from '../../catalog/class-shape.js';
import type { Entry, TokenRef } from '../../catalog/entry.js';
import { probe } from '../../catalog/foreign.js';
import type { BaseContainer } from '../../container/api.js';
import { PlugFailure } from '../../container/errors.js';
import type { Plan } from '../../plan/plan.js';
import { Implementations } from '../implementations.js';
import { firstTarget, type ExposedInstance, type PlugStates } from '../protocol.js';
import type { RpcTarget } from '../rpc/messages.js';
import { classifyMembers, invokerOf } from '../rpc/proxy.js';
import type { PlugTracker } from './plug-tracker.js';

type Exposure = Omit<ExposedInstance, 'id'>;

/** Resolves plugs in the domain's container, and makes each instance a target that the host can call. */
export class ExposedPlugs {
  readonly #container: BaseContainer;
  readonly #implementations: Implementations;
  readonly #targets: Map<number, RpcTarget>;
  readonly #tracker: PlugTracker;
  readonly #exposed = new WeakMap<object, Exposure>();
  readonly #knownStates = new Map<string, string>();
  #lastTarget: number = firstTarget;

  constructor(container: BaseContainer, plan: Plan, targets: Map<number, RpcTarget>, tracker: PlugTracker) {
    this.#container = container;
    this.#implementations = new Implementations(plan);
    this.#targets = targets;
    this.#tracker = tracker;
  }

  async one(token: Token, ref: TokenRef, id?: string, among?: readonly string[]): Promise<ExposedInstance> {
    const isFiltered = id !== undefined || among !== undefined;
    const [first, ...standby] = isFiltered ? [] : this.#implementations.inLine(ref);
    if (first && standby.length > 0) return this.#firstWorking(token, ref, first, standby);
    const where = among && ((plug: { id: string }) => among.includes(plug.id));
    const instance = await this.#container.resolveAsync(token, { id, where });
    return this.#expose(instance, first ?? this.#implementations.of(ref).get(id ?? among![0]!)!, ref);
  }

  /** `undefined` stands for one that failed. */
  async all(token: Token, ref: TokenRef, ids: readonly string[]): Promise<(ExposedInstance | undefined)[]> {
    // This reports the plugs that do not fit the host's contract, even when none is left.
    await this.#container.resolveAllAsync(token, { where: () => false });
    const entries = this.#implementations.of(ref);
    return Promise.all(
      ids.map(async (id) => {
        const found = await this.#container.resolveAllAsync(token, { id });
        return found.length > 0 ? this.#expose(found[0], entries.get(id)!, ref) : undefined;
      }),
    );
  }

  /** The states that have changed since the last call. */
  newStates(): PlugStates {
    const states = new Map<string, 'started' | 'failed'>();
    for (const { id, state } of this.#container.plugs()) {
      if ((state !== 'started' && state !== 'failed') || this.#knownStates.get(id) === state) continue;
      this.#knownStates.set(id, state);
      states.set(id, state);
    }
    return states;
  }

  /** The container would do the same, and not say which one it took. */
  async #firstWorking(
    token: Token,
    ref: TokenRef,
    first: Entry,
    standby: readonly Entry[],
  ): Promise<ExposedInstance> {
    let firstFailure: PlugFailure | undefined;
    for (const entry of [first, ...standby]) {
      try {
        return this.#expose(await this.#container.resolveAsync(token, { id: entry.id }), entry, ref);
      } catch (error) {
        if (!(error instanceof PlugFailure)) throw error;
        firstFailure ??= error;
      }
    }
    throw firstFailure;
  }

  #expose(resolved: unknown, entry: Entry, { members = [] }: TokenRef): ExposedInstance {
    const instance = Object(resolved) as object;
    let exposure = this.#exposed.get(instance);
    if (!exposure || !this.#targets.has(exposure.target)) {
      const isFunction = typeof instance === 'function';
      const inherited = isFunction
        ? []
        : (probe(() => membersOf(instance.constructor as never)) ?? entry.members);
      const names = new Set([...members, ...inherited, ...(probe(() => Object.keys(instance)) ?? [])]);
      const withoutHooks = [...names].filter((name) => name !== 'onStart' && name !== 'onStop');
      exposure = { ...classifyMembers(instance, withoutHooks), isFunction, target: ++this.#lastTarget };
      this.#targets.set(exposure.target, {
        invoke: invokerOf(instance, exposure),
        within: (work) => this.#tracker.within(entry, work),
      });
      this.#exposed.set(instance, exposure);
    }
    return { ...exposure, id: entry.id };
  }
}
