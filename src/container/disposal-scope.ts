import type { Entry } from '../catalog/entry.js';
import { disposed } from './errors.js';
import { stop, type HookOptions } from './hooks.js';
import { ignore, type Pending } from './pending.js';

/** What a scope needs to know of the binding that made an instance. */
export interface Origin {
  readonly entry: Entry;
  /** Higher stops first. */
  readonly rank: number;
  /** Whether it will never be asked for an instance again. */
  readonly isRetired: boolean;
}

/** The one instance of a singleton or scoped binding, or what became of it. */
export interface Slot {
  state: 'building' | 'filled' | 'failed';
  /** The instance, a {@link Pending} for it, or the error. */
  content: unknown;
}

/** What the disposal scopes of one container share. */
export interface DisposalRoot {
  readonly options: HookOptions;
  /** Only the scopes with something to stop or to wait for, so that a plain one costs the container nothing. */
  readonly active: Set<DisposalScope>;
  isDisposed: boolean;
}

interface Running {
  readonly origin: Origin;
  readonly instance: unknown;
}

/**
 * Instances that stop together. Each scope has one. So has the container, for the transients that the host
 * asks for, and so has each singleton, for itself and the transients built for it.
 */
export class DisposalScope {
  readonly root: DisposalRoot;
  readonly kind: 'container' | 'singleton' | 'scope';
  /** The singleton that it stands for. */
  readonly holder: Origin | undefined;
  slots: Map<Origin, Slot> | undefined;
  isClosed: boolean = false;
  #running: Running[] | undefined;
  #starting: Set<Promise<unknown>> | undefined;

  constructor(root: DisposalRoot, kind: DisposalScope['kind'], holder?: Origin) {
    this.holder = holder;
    this.root = root;
    this.kind = kind;
  }

  /** Whether closing it involves neither stopping nor waiting. */
  get isIdle(): boolean {
    return !this.#running && !this.#starting;
  }

  assertOpen(): void {
    if (this.root.isDisposed) throw disposed('container');
    if (this.isClosed) throw disposed(this.kind === 'scope' ? 'scope' : 'container');
  }

  keep(origin: Origin, instance: unknown): void {
    (this.#running ??= []).push({ origin, instance });
    this.root.active.add(this);
  }

  /** Closing waits for this start, so that whatever starts is also stopped. */
  expect(pending: Pending): void {
    const settled: Promise<unknown> = pending.promise
      .then(ignore, ignore)
      .then(() => this.#starting?.delete(settled));
    (this.#starting ??= new Set()).add(settled);
    this.root.active.add(this);
  }

  /** Moves the instances of retired bindings to a new scope, which can be closed while this one goes on. */
  splitOffRetired(): DisposalScope {
    const retired = new DisposalScope(this.root, this.kind);
    retired.#running = this.#running?.filter(({ origin }) => origin.isRetired);
    this.#running = this.#running?.filter(({ origin }) => !origin.isRetired);
    return retired;
  }

  /** Closes the scopes as one: all that they hold stops in the reverse of the plan's order. */
  static async close(scopes: readonly DisposalScope[]): Promise<void> {
    for (const scope of scopes) scope.isClosed = true;
    await Promise.all(scopes.flatMap((scope) => [...(scope.#starting ?? [])]));

    const running = scopes.flatMap((scope) => scope.#running?.splice(0) ?? []);
    const lastFirst = running.toReversed().toSorted((a, b) => b.origin.rank - a.origin.rank);
    for (const { origin, instance } of lastFirst) await stop(instance, origin.entry, scopes[0]!.root.options);
    for (const scope of scopes) {
      scope.slots = undefined;
      scope.root.active.delete(scope);
    }
  }
}
