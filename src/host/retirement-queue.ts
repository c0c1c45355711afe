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
    while (this.#outgoing[0] && (ignoresScopes || this.#outgoing[0].table.openScopes === 0)) {
      void this.stop(this.#outgoing.shift()!.replaced);
    }
    return this.#stopping;
  }

  /** Stops these bindings' instances, and the transients built for them, after whatever is stopping now. */
  stop(bindings: readonly Binding[]): Promise<void> {
    return (this.#stopping = this.#stopping.then(() => {
      for (const each of bindings) each.retire();
      const scopes = [...this.#containerScope.root.active].filter((each) => each.holder?.isRetired);
      return DisposalScope.close([...scopes, this.#containerScope.splitOffRetired()]);
    }));
  }
}
