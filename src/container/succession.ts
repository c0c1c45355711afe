import type { Binding } from './binding.js';
import type { Generation } from './generation.js';
import { Owner } from './owner.js';

interface Outgoing {
  readonly generation: Generation;
  /** Its bindings that the next generation does not have. */
  readonly replaced: readonly Binding[];
}

/** Stops what changes have replaced, oldest first, as the scopes that began with it end. */
export class Succession {
  readonly #root: Owner;
  readonly #outgoing: Outgoing[] = [];
  #stopping: Promise<void> = Promise.resolve();

  constructor(root: Owner) {
    this.#root = root;
  }

  /** Those that open scopes still use. */
  get generations(): Generation[] {
    return this.#outgoing.map((each) => each.generation);
  }

  follow(earlier: Generation, next: Generation): Promise<void> {
    this.#outgoing.push({
      generation: earlier,
      replaced: earlier.bindings.filter((each) => each.generation !== next),
    });
    return this.drain();
  }

  /** An older scope may reach what a later change replaced, so nothing overtakes the oldest generation. */
  drain(isEnding: boolean = false): Promise<void> {
    while (this.#outgoing[0] && (isEnding || this.#outgoing[0].generation.openScopes === 0)) {
      void this.stop(this.#outgoing.shift()!.replaced);
    }
    return this.#stopping;
  }

  end(): Promise<void> {
    return this.drain(true);
  }

  /** Stops these bindings' instances, and the transients built for them, after whatever is stopping now. */
  stop(bindings: readonly Binding[]): Promise<void> {
    return (this.#stopping = this.#stopping.then(() => {
      for (const each of bindings) each.retire();
      const owners = [...this.#root.runtime.owners].filter((each) => each.holder?.isRetired);
      return Owner.close([...owners, this.#root.shedRetired()]);
    }));
  }
}
