import type { Diagnostic } from '../../decorators/plug-error.js';
import { diagnose, quote, shorten } from '../catalog/diagnostic.js';
import type { BindingTable } from '../container/binding-table.js';
import { DisposalScope } from '../container/disposal-scope.js';
import type { Binding } from '../container/interfaces.js';

interface Outgoing {
  readonly table: BindingTable;
  /** Its bindings that the next table does not have. */
  readonly replaced: readonly Binding[];
}

/** Stops what changes have replaced, oldest first, as the scopes that could still use it end. */
export class RetirementQueue {
  readonly #containerScope: DisposalScope;
  readonly #outgoing: Outgoing[] = [];
  #stopping: Promise<void> = Promise.resolve();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #warning: Diagnostic | undefined;

  constructor(containerScope: DisposalScope) {
    this.#containerScope = containerScope;
  }

  /** The replaced tables that open scopes still use. */
  get tables(): BindingTable[] {
    return this.#outgoing.map((each) => each.table);
  }

  /** Queues a table whose kept bindings have moved on. Resolves when what can stop now has stopped. */
  add(table: BindingTable): Promise<void> {
    this.#outgoing.push({ table, replaced: table.bindings.filter((each) => each.table === table) });
    table.onUnused = () => void this.drain();
    return this.drain();
  }

  /** An older scope may reach what a later change replaced, so nothing overtakes the oldest table. */
  drain(ignoresScopes: boolean = false): Promise<void> {
    while (this.#outgoing[0] && (ignoresScopes || this.#outgoing[0].table.users === 0)) {
      void this.stop(this.#outgoing.shift()!.replaced);
      this.#stopWatching();
    }
    this.#watch();
    return this.#stopping;
  }

  /** Stops these bindings' instances, and the transients built for them, after whatever is stopping now. */
  stop(bindings: readonly Binding[]): Promise<void> {
    return (this.#stopping = this.#stopping.then(() => {
      for (const each of bindings) each.retire();
      const scopes = [...this.#containerScope.root.active].filter((each) => each.holder?.isRetired);
      return DisposalScope.close(scopes, this.#containerScope);
    }));
  }

  /** A scope that nobody disposes would keep every later version running, and nothing else would show it. */
  #watch(): void {
    const { timeout } = this.#containerScope.root.options;
    if (this.#timer || timeout === Infinity || !this.#outgoing.some((each) => each.replaced.length > 0))
      return;
    this.#timer = setTimeout(() => this.#warn(), timeout);
    // A browser's timer is a number.
    this.#timer.unref?.();
  }

  #stopWatching(): void {
    const warning = this.#warning;
    clearTimeout(this.#timer);
    this.#timer = this.#warning = undefined;
    if (warning) this.#containerScope.root.options.reporter.withdraw((each) => each === warning);
  }

  #warn(): void {
    const { reporter, timeout } = this.#containerScope.root.options;
    const ids = new Set(this.#outgoing.flatMap((each) => each.replaced.map(({ entry }) => quote(entry.id))));
    this.#warning = diagnose(
      {},
      {
        code: 'TIMEOUT',
        severity: 'warning',
        problem: `A scope or call from before a change is still open after ${timeout} ms, and keeps old versions alive: ${shorten([...ids]).join(', ')}.`,
        cure: 'Dispose each scope when its work is done, as "await using" does.',
      },
    );
    reporter.report(this.#warning);
  }
}
