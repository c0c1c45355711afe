import type { Diagnostic } from '../../decorators/plug-error.js';
import { wrappedBy, type Entry } from '../catalog/entry.js';
import type { Binding } from '../container/binding.js';
import type { Generation } from '../container/generation.js';
import { nextGeneration, withDependents } from '../container/next-generation.js';
import { withDependencies } from '../container/on-demand.js';
import type { Owner } from '../container/owner.js';
import { startUp } from '../container/start-up.js';
import type { Succession } from '../container/succession.js';
import type { LoadedCatalog, Host } from '../host/load-catalog.js';
import type { Plan, Step } from '../plan/plan.js';
import type { Change } from './api.js';

/** All that a plan is made from. */
export interface Composition {
  readonly gathered: LoadedCatalog;
  readonly disabled: ReadonlySet<string>;
  /** The ids of removed plugs whose module is still there for the sake of others. */
  readonly removed: ReadonlySet<string>;
}

/** What a change may see and do of the container. */
export interface Stage {
  readonly host: Host;
  readonly owner: Owner;
  readonly succession: Succession;
  readonly listeners: Set<(change: Change) => void>;
  composition: Composition;
  current(): Generation;
  commit(next: Generation): Promise<void>;
}

/** One move from the generation that serves to the next: start the new, then commit or go back. */
export class Transition {
  readonly next: Generation;
  /** The bindings that the next generation makes anew. */
  readonly fresh: readonly Binding[];
  /** The current bindings by id. */
  readonly before: ReadonlyMap<string, Binding>;
  readonly #stage: Stage;
  #stoppedFirst: readonly Binding[] = [];

  constructor(stage: Stage, plan: Plan) {
    this.#stage = stage;
    this.next = nextGeneration(stage.current(), plan);
    this.fresh = this.next.bindings.filter((each) => each.generation === this.next);
    this.before = new Map(stage.current().bindings.map((each) => [each.entry.id, each]));
  }

  /** In a lazy container, what must be imported: whatever takes the place of something in use, and all that it needs. */
  get needed(): Step[] {
    return withDependencies(
      this.fresh.filter(({ entry }) => this.before.get(entry.id)?.isReady).map((each) => each.step),
    );
  }

  /**
   * Builds and starts the new singletons, while the old ones go on serving. Resolves to the faults of those
   * that worked before or that `mustWork`.
   */
  async start(mustWork: (entry: Entry) => boolean): Promise<Diagnostic[]> {
    const { next, fresh, before } = this;
    const { onDemand, strict, peer } = next.runtime;
    await this.#stopExclusive();

    // A new version is built now, so that a constructor that throws cannot take a working one's place.
    const isWanted = ({ entry, generation }: Binding): boolean => {
      if (wrappedBy(entry) && entry.starts) return true;
      const old = before.get(entry.id);
      const replaces = old !== undefined && (old.entry !== entry || old.value !== undefined);
      return (
        generation === next &&
        (replaces || entry.starts === true || (!onDemand && (strict || peer !== undefined)))
      );
    };
    const steps = onDemand ? this.needed : next.plan.steps;
    await startUp(next, steps, this.#stage.owner, isWanted);
    if (onDemand)
      for (const step of steps) if (fresh.includes(next.bindingOf(step))) next.bindingOf(step).isReady = true;

    const faultOf = (binding: Binding | undefined): Diagnostic | undefined =>
      binding?.fault?.diagnostic ?? binding?.recipe?.fault;
    return fresh.flatMap((binding) => {
      const old = before.get(binding.entry.id);
      return ((old ? !faultOf(old) : mustWork(binding.entry)) && faultOf(binding)) || [];
    });
  }

  /** Stops what `start` started, and starts again what it had stopped. */
  async goBack(): Promise<void> {
    const stage = this.#stage;
    await stage.succession.stop(this.fresh);
    if (this.#stoppedFirst.length === 0 || stage.host.runtime.isDisposed) return;
    const wasRunning = new Set(
      this.#stoppedFirst.filter((each) => each.value !== undefined).map((each) => each.entry),
    );
    const restored = nextGeneration(stage.current(), stage.current().plan);
    await startUp(restored, restored.plan.steps, stage.owner, ({ entry }) => wasRunning.has(entry));
    await stage.commit(restored);
  }

  /**
   * Two instances cannot hold one port, so an exclusive plug stops first, and with it all that use it. So does
   * one that was taken out earlier, and that only an open scope has kept running.
   */
  async #stopExclusive(): Promise<void> {
    const { succession } = this.#stage;
    const current = this.#stage.current();
    const kept = new Set(this.next.bindings);
    const holds = (each: Binding): boolean =>
      each.entry.exclusive === true && each.value !== undefined && !each.isRetired && !kept.has(each);
    const generations = [...succession.generations, current];
    const holders = generations.flatMap((each) => each.bindings.filter(holds));
    const newIds = new Set(this.fresh.map((each) => each.entry.id));
    const isContested =
      this.fresh.some((each) => each.entry.exclusive) || holders.some((each) => newIds.has(each.entry.id));
    if (holders.length === 0 || !isContested) return;

    const usersIn = (generation: Generation): Binding[] => {
      const steps = generation.plan.steps.filter((step) => holds(generation.bindingOf(step)));
      return [...withDependents(steps, generation.plan)].map((step) => generation.bindingOf(step));
    };
    this.#stoppedFirst = usersIn(current);
    await succession.stop(generations.flatMap(usersIn));
  }
}
