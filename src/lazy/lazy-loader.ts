import type { Token } from '../../decorators/contract.js';
import type { TokenRef } from '../catalog/entry.js';
import type { Binding, Bindings, Preparer, Requester } from '../container/interfaces.js';
import { startUp } from '../container/start-up.js';
import type { Host } from '../host/host.js';
import { planFor } from '../host/composition.js';
import type { Step } from '../plan/plan.js';
import { withDependencies } from '../plan/reach.js';

/** Imports and starts a lazy host's plugs when they are first asked for, as start-up does for an eager host. */
export class LazyLoader implements Preparer {
  readonly #host: Host;

  constructor(host: Host) {
    this.#host = host;
  }

  provisionalRefOf(token: Token): TokenRef | undefined {
    return this.#host.composition.loaded.stored?.candidatesOf(token);
  }

  async prepare(requester: Requester, token: Token, pick: () => readonly Binding[]): Promise<void> {
    requester.scope.assertOpen();
    if (this.provisionalRefOf(token)) await this.#host.composition.loaded.stored!.identify(token);
    // The table may be replaced during the import: by a change, or because a class is not as it was stored.
    for (let seen; seen !== requester.table;) {
      seen = requester.table;
      const replanned = await this.#load(requester, pick());
      if (replanned && requester.table === seen) requester.table = replanned;
    }
  }

  /** Resolves to a new table if a class turned out to differ from its entry. */
  async #load(requester: Requester, bindings: readonly Binding[]): Promise<Bindings | undefined> {
    const { table, scope } = requester;
    const waiting = bindings.flatMap((each) => each.parts).filter((each) => !each.isPrepared);
    if (waiting.length === 0) return undefined;

    const steps = withDependencies(waiting.map((each) => stepIn(table, each)));
    const isAsStored = await this.#host.composition.loaded.stored?.load(steps.map((each) => each.entry));
    if (isAsStored === false) return this.#host.enqueue(() => this.#replan());

    // What a change has replaced during the import would be started after its turn to stop.
    if (requester.table !== table) return undefined;
    table.hold();
    await startUp(table, steps, scope, ({ entry }) => entry.starts === true);
    table.release();
    for (const step of steps) table.bindingOf(step).isPrepared = true;
    return undefined;
  }

  /** The class wins over its stored entry, so this transition is never refused. */
  async #replan(): Promise<Bindings> {
    const host = this.#host;
    const { Transition } = await import('../host/transition.js');
    const plan = await planFor(host.composition, host.context);
    void new Transition(host, host.composition, plan).commit();
    return host.container.table;
  }
}

/** A binding that has moved on to a later table knows only its step there. */
function stepIn(table: Bindings, binding: Binding): Step {
  return binding.table === table ? binding.step : table.plan.steps[table.bindings.indexOf(binding)]!;
}
