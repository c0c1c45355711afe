import { PlugContainer } from '../container/container.js';
import type { Preparer } from '../container/interfaces.js';
import { ignore } from '../container/pending.js';
import type { Plan } from '../plan/plan.js';
import type { HostContext } from './context.js';
import type { Composition } from './composition.js';
import { Events } from './events.js';
import type { RetirementQueue } from './retirement-queue.js';

/** All that is known before any constructor runs. */
export interface PreparedPlan extends Composition {
  readonly context: HostContext;
  readonly plan: Plan;
}

export interface HostWatcher {
  /** Watches the paths that have been added since it began too. */
  refresh(): void;
  close(): Promise<void>;
}

/** A running container, and what its plan was made from. Only a `Transition` moves the two on. */
export class Host {
  readonly context: HostContext;
  readonly container: PlugContainer;
  readonly events: Events;
  composition: Composition;
  /** Made by the first transition. */
  retired: RetirementQueue | undefined;
  watcher: HostWatcher | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  constructor({ context, plan, ...composition }: PreparedPlan, PreparerType?: new (host: Host) => Preparer) {
    this.context = context;
    this.events = new Events(context.reporter);
    this.composition = composition;
    this.container = new PlugContainer(plan, composition.loaded, {
      ...context,
      preparer: PreparerType && new PreparerType(this),
      shutdown: this,
    });
  }

  get isDisposed(): boolean {
    return this.container.scope.root.isDisposed;
  }

  /** Runs `work` once all earlier work has settled, so that no two transitions overlap. */
  enqueue<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#queue.then(() => (this.container.scope.assertOpen(), work()));
    this.#queue = result.then(ignore, ignore);
    return result;
  }

  /** A change that is under way finds the container disposed, and undoes itself. */
  async beforeScopes(): Promise<void> {
    for (const table of this.retired?.tables ?? []) table.forgetResults();
    await this.watcher?.close();
    await this.#queue;
  }

  afterScopes(): Promise<void> | undefined {
    return this.retired?.drain(true);
  }
}
