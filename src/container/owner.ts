import type { Entry } from '../catalog/entry.js';
import { disposed } from './errors.js';
import { stop } from './hooks.js';
import { ignore, type Pending } from './pending.js';
import type { Runtime } from './runtime.js';

/** What an owner needs to know of the binding that made an instance. */
export interface Origin {
  readonly entry: Entry;
  /** Higher stops first. */
  readonly rank: number;
  /** Whether a change has replaced it, and no open scope can reach it any more. */
  readonly isRetired: boolean;
}

/** The one instance of a singleton or scoped binding, or what became of it. */
export interface Slot {
  state: 'building' | 'filled' | 'failed';
  /** The instance, a {@link Pending} for it, or the error. */
  content: unknown;
}

interface Running {
  readonly origin: Origin;
  readonly instance: unknown;
}

/**
 * Holds instances until they are stopped. A scope is an owner, so is the container for the transients that
 * the host asks for, and so is each singleton for itself and the transients built for it.
 */
export class Owner {
  readonly runtime: Runtime;
  readonly kind: 'container' | 'singleton' | 'scope';
  /** The singleton that it stands for. */
  readonly holder: Origin | undefined;
  slots: Map<Origin, Slot> | undefined;
  isClosed: boolean = false;
  #running: Running[] | undefined;
  #starting: Set<Promise<unknown>> | undefined;

  constructor(runtime: Runtime, kind: Owner['kind'], holder?: Origin) {
    this.holder = holder;
    this.runtime = runtime;
    this.kind = kind;
  }

  /** Whether closing it involves neither stopping nor waiting. */
  get isIdle(): boolean {
    return !this.#running && !this.#starting;
  }

  assertOpen(): void {
    if (this.runtime.isDisposed) throw disposed('container');
    if (this.isClosed) throw disposed(this.kind === 'scope' ? 'scope' : 'container');
  }

  keep(origin: Origin, instance: unknown): void {
    (this.#running ??= []).push({ origin, instance });
    this.runtime.owners.add(this);
  }

  /** Closing waits for this start, so that nothing starts and is never stopped. */
  expect(pending: Pending): void {
    const settled: Promise<unknown> = pending.promise
      .then(ignore, ignore)
      .then(() => this.#starting?.delete(settled));
    (this.#starting ??= new Set()).add(settled);
    this.runtime.owners.add(this);
  }

  /** Hands the instances of retired bindings to a new owner, which can be closed while this one goes on. */
  shedRetired(): Owner {
    const heir = new Owner(this.runtime, this.kind);
    heir.#running = this.#running?.filter(({ origin }) => origin.isRetired);
    this.#running = this.#running?.filter(({ origin }) => !origin.isRetired);
    return heir;
  }

  /** Closes the owners as one: all that they hold stops in the reverse of the plan's order. */
  static async close(owners: readonly Owner[]): Promise<void> {
    for (const owner of owners) owner.isClosed = true;
    await Promise.all(owners.flatMap((owner) => [...(owner.#starting ?? [])]));

    const running = owners.flatMap((owner) =>
      (owner.#running?.splice(0) ?? []).map((each) => ({ ...each, owner })),
    );
    for (const { origin, instance, owner } of running
      .toReversed()
      .toSorted((a, b) => b.origin.rank - a.origin.rank)) {
      await stop(instance, origin.entry, owner.runtime);
    }
    for (const owner of owners) {
      owner.slots = undefined;
      owner.runtime.owners.delete(owner);
    }
  }
}
