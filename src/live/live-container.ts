import type { Entry } from '../catalog/entry.js';
import { PlugContainer } from '../container/container.js';
import type { Generation } from '../container/generation.js';
import { nextGeneration } from '../container/next-generation.js';
import type { Runtime } from '../container/runtime.js';
import type { Gathered } from '../gather-catalog.js';
import { isLazy, type DiscoverOptions } from '../options.js';
import { makePlan } from '../plan/make-plan.js';
import type { Plan } from '../plan/plan.js';
import { termsFor } from '../terms.js';

/** A container whose plan can change while it runs. */
export class LiveContainer extends PlugContainer {
  readonly #gathered: Gathered;
  readonly #options: DiscoverOptions;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(plan: Plan, runtime: Runtime, gathered: Gathered, options: DiscoverOptions) {
    super(plan, runtime);
    this.#gathered = gathered;
    this.#options = options;
    if (!isLazy(options)) return;
    const { stock } = gathered;
    runtime.onDemand = {
      guess: (token) => stock?.guess(token),
      identify: async (token) => stock?.identify(token),
      load: async (entries: readonly Entry[]) =>
        !stock || (await stock.load(entries)) ? undefined : this.#replan(),
    };
  }

  #replan(): Promise<Generation> {
    const replanning = this.#queue.then(async () => {
      const catalog = this.#gathered.catalog();
      const plan = makePlan(catalog, await termsFor(catalog, this.#options, this.generation.runtime));
      void this.commit(nextGeneration(this.generation, plan));
      return this.generation;
    });
    this.#queue = replanning;
    return replanning;
  }
}
