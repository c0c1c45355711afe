import type { Diagnostic } from '../../decorators/plug-error.js';
import { wrappedBy, type Entry } from '../catalog/entry.js';
import type { BindingTable } from '../container/binding-table.js';
import type { Binding } from '../container/interfaces.js';
import { startUp } from '../container/start-up.js';
import type { Plan, Step } from '../plan/plan.js';
import { withDependencies, withDependents } from '../plan/reach.js';
import type { Host } from './host.js';
import { nextTable } from './next-table.js';
import type { Composition } from './composition.js';
import { RetirementQueue } from './retirement-queue.js';

/** The one way from the plan that serves to the next: start what is new, then commit or roll back. */
export class Transition {
  /** The bindings that the next table makes anew. */
  readonly fresh: readonly Binding[];
  /** The current bindings that the next table does not keep, by id. */
  readonly outgoing: ReadonlyMap<string, Binding>;
  readonly #host: Host;
  readonly #composition: Composition;
  readonly #next: BindingTable;
  readonly #retired: RetirementQueue;
  #stoppedFirst: readonly Binding[] = [];

  constructor(host: Host, composition: Composition, plan: Plan) {
    const { table, scope } = host.container;
    this.#host = host;
    this.#composition = composition;
    this.#retired = host.retired ??= new RetirementQueue(scope);
    const { next, outgoing } = nextTable(table, plan, composition.loaded);
    this.#next = next;
    this.fresh = next.bindings.filter((each) => each.table === next);
    this.outgoing = new Map(outgoing.map((each) => [each.entry.id, each]));
  }

  /** What a lazy host must import first: whatever takes the place of something in use, and all that it needs. */
  get needed(): Step[] {
    return withDependencies(
      this.fresh.filter(({ entry }) => this.outgoing.get(entry.id)?.isPrepared).map((each) => each.step),
    );
  }

  /**
   * Builds and starts the new singletons, while the old ones go on serving. Resolves to the failures of those
   * that worked before or that `mustWork`.
   */
  async start(mustWork: (entry: Entry) => boolean): Promise<Diagnostic[]> {
    const { fresh, outgoing } = this;
    const next = this.#next;
    const { container } = this.#host;
    await this.#stopExclusive();

    // A new version is built now, so that a constructor that throws cannot take a working one's place.
    const isWanted = (binding: Binding): boolean => {
      const { entry } = binding;
      if (wrappedBy(entry) && entry.starts) return true;
      if (binding.table !== next) return false;
      const old = outgoing.get(entry.id);
      const replaces = old !== undefined && (old.entry !== entry || old.value !== undefined);
      return replaces || container.buildsAtStart(binding);
    };
    const { preparer } = next.options;
    const steps = preparer ? this.needed : next.plan.steps;
    await startUp(next, steps, container.scope, isWanted);
    for (const step of preparer ? steps : []) {
      const binding = next.bindingOf(step);
      if (binding.table === next) binding.isPrepared = true;
    }

    return fresh.flatMap(({ entry, failure }) => {
      const old = outgoing.get(entry.id);
      return failure && (old ? !old.failure : mustWork(entry)) ? failure : [];
    });
  }

  /** Makes the next table the one that serves. What it replaces stops once no open scope can reach it. */
  commit(): Promise<void> {
    const { container } = this.#host;
    const [earlier, next] = [container.table, this.#next];
    for (const step of next.plan.steps) next.bindingOf(step).moveTo(next, step);
    this.#host.composition = this.#composition;
    container.use(next);
    return this.#retired.add(earlier);
  }

  /** Stops what `start` started, and starts again what it had stopped. */
  async rollBack(): Promise<void> {
    const host = this.#host;
    await this.#retired.stop(this.fresh);
    if (this.#stoppedFirst.length === 0 || host.isDisposed) return;
    const wasRunning = new Set(
      this.#stoppedFirst.filter((each) => each.value !== undefined).map((each) => each.entry),
    );
    const { table, scope } = host.container;
    const back = new Transition(host, host.composition, table.plan);
    await startUp(back.#next, table.plan.steps, scope, ({ entry }) => wasRunning.has(entry));
    await back.commit();
  }

  /**
   * Two instances cannot hold one port, so an exclusive plug stops first, and with it all that use it. So does
   * one that was removed earlier, and that only an open scope has kept running.
   */
  async #stopExclusive(): Promise<void> {
    const current = this.#host.container.table;
    const isKept = (each: Binding): boolean =>
      each.table === current && this.outgoing.get(each.entry.id) !== each;
    const holds = (each: Binding): boolean =>
      each.entry.exclusive === true && each.value !== undefined && !each.isRetired && !isKept(each);
    const tables = [...this.#retired.tables, current];
    const holders = tables.flatMap((each) => each.bindings.filter(holds));
    const newIds = new Set(this.fresh.map((each) => each.entry.id));
    const isContested =
      this.fresh.some((each) => each.entry.exclusive) || holders.some((each) => newIds.has(each.entry.id));
    if (holders.length === 0 || !isContested) return;

    const usersIn = (table: BindingTable): Binding[] => {
      const steps = table.plan.steps.filter((step) => holds(table.bindingOf(step)));
      return [...withDependents(steps, table.plan)].map((step) => table.bindingOf(step));
    };
    this.#stoppedFirst = usersIn(current);
    await this.#retired.stop(tables.flatMap(usersIn));
  }
}
