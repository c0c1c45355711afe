import type { Lifetime } from '../../decorators/declaration.js';
import type { PlugContext } from '../../decorators/plug-context.js';
import type { Entry } from '../catalog/entry.js';
import type { Resolver } from './api.js';
import { disposed } from './errors.js';
import type { HookOptions } from './hooks.js';

/** What a scope needs to know of the binding that made an instance. */
export interface Origin {
  readonly entry: Entry;
  readonly lifetime: Lifetime;
  /** That of its table. Lower stops first: what a change has replaced may need what it kept, but never the reverse. */
  readonly generation: number;
  /** Within a generation, higher stops first. */
  readonly rank: number;
  /** Whether it will never be asked for an instance again. */
  readonly isRetired: boolean;
}

/** The one instance of a singleton or scoped binding, or what became of it. */
export interface Slot {
  state: 'building' | 'filled' | 'failed';
  /** The instance, a `Pending` for it, or the error. */
  content: unknown;
}

/** The part of `AsyncLocalStorage` that `scope.run` uses. */
export interface ScopeStorage {
  getStore(): Resolver | undefined;
  run<T>(scope: Resolver | undefined, work: () => T): T;
  disable(): void;
}

/** What the disposal scopes of one container share. */
export interface DisposalRoot {
  readonly options: HookOptions;
  /** Only the scopes with something to stop or to wait for, so that a plain one costs the container nothing. */
  readonly active: Set<DisposalScope>;
  /** How often a scope has been left with something to stop. */
  kept: number;
  isDisposed: boolean;
  container?: Resolver;
  /** Made by the first `scope.run`, as it slows every promise of the process. */
  running?: ScopeStorage;
}

/** Never rejects, and gives a promise only if there is something to wait for. */
export type Stop = () => Promise<void> | undefined;

interface Member {
  readonly origin: Origin | undefined;
  readonly scope: DisposalScope;
}

interface Running extends Member {
  readonly origin: Origin;
  readonly stop: Stop;
  readonly mark: number;
  readonly isLast: boolean;
}

/**
 * Instances that stop together. Each scope has one. So has the container, for the transients that the host
 * asks for, and so has each singleton. Each build has a part of one, which stops early if that build fails.
 */
export class DisposalScope {
  readonly root: DisposalRoot;
  readonly kind: 'container' | 'singleton' | 'scope';
  /** The singleton or the build that it stands for. */
  readonly holder: Origin | undefined;
  /** The scope that it is a part of, or else itself. That one holds the state of all its parts. */
  whole: DisposalScope = this;
  /** The part of the plug for which things are built here. That one has the plug's `context` and `controller`. */
  owner: DisposalScope | undefined;
  context: PlugContext | undefined;
  controller: AbortController | undefined;
  /** The scope that the host sees. */
  resolver: Resolver | undefined;
  slots: Map<Origin, Slot> | undefined;
  isClosed: boolean = false;
  /** The build whose failure takes this one along. */
  #parent: DisposalScope | undefined;
  #running: Running[] | undefined;
  /** The starts and stops that are under way. */
  #busy: Map<Promise<unknown>, Member> | undefined;

  constructor(root: DisposalRoot, kind: DisposalScope['kind'], holder?: Origin) {
    this.holder = holder;
    this.root = root;
    this.kind = kind;
  }

  /** Whether closing it involves neither stopping nor waiting. */
  get isIdle(): boolean {
    return !this.#running?.length && !this.#busy?.size;
  }

  /** Whether it has begun to close, by itself or with what it is a part of. */
  get hasEnded(): boolean {
    return this.isClosed || (this.#parent?.hasEnded ?? this.whole.isClosed);
  }

  assertOpen(): void {
    if (this.root.isDisposed) throw disposed('container');
    if (this.hasEnded) throw disposed(this.kind === 'scope' ? 'scope' : 'container');
  }

  /** A part that ends with this one. It has no `owner` until it is given one. */
  part(holder?: Origin): DisposalScope {
    const part = new DisposalScope(this.root, this.kind, holder);
    part.whole = this.whole;
    part.#parent = this;
    return part;
  }

  /** What `isLast` stops after the instances of the same origin. */
  keep(origin: Origin, stop: Stop, isLast: boolean = false): void {
    const { whole, root } = this;
    if (whole.isIdle) root.active.add(whole);
    (whole.#running ??= []).push({ origin, scope: this, stop, mark: root.kept++, isLast });
  }

  /** Closing waits for this work, so that whatever starts is also stopped, and no stop overtakes another. */
  expect(work: Promise<unknown>, origin?: Origin): void {
    const { whole, root } = this;
    const end = (): void => {
      whole.#busy!.delete(settled);
      if (whole.isIdle) root.active.delete(whole);
    };
    const settled = work.then(end, end);
    (whole.#busy ??= new Map()).set(settled, { origin, scope: this });
    root.active.add(whole);
  }

  /** Ends the part of a build that has failed. Stop hooks run at once, unless something in it is still starting. */
  abandon(): Promise<void> | undefined {
    this.isClosed = true;
    this.controller?.abort();
    const picks = ({ scope }: Member): boolean => scope.#isIn(this);
    return this.#stopOwn(picks, this.whole.#addWaits([], picks));
  }

  /** The same for a synchronous build with no part of its own, which began when `root.kept` was `mark`. */
  abandonSince(mark: number): void {
    if (mark < this.root.kept) void this.#stopOwn((each) => each.mark >= mark && each.scope.#isIn(this), []);
  }

  /**
   * Closes the scopes as one: all that they hold stops in the reverse of the plan's order. With them stop the
   * instances of retired bindings in `open`, which goes on. Never rejects.
   */
  static async close(scopes: readonly DisposalScope[], open?: DisposalScope): Promise<void> {
    const all = open ? [...scopes, open] : scopes;
    const picks = ({ scope, origin }: Member): boolean => scope.whole !== open || origin?.isRetired === true;
    const waits: Promise<unknown>[] = [];
    for (const scope of scopes) scope.isClosed = true;
    for (const scope of all) scope.#addWaits(waits, picks);
    const stopped = (waits.length > 0 ? Promise.all(waits) : Promise.resolve()).then(() => {
      const taken: Running[] = [];
      for (const scope of all) scope.#take(taken, picks);
      return stopInTurn(taken);
    });
    for (const scope of all) scope.expect(stopped);
    await stopped;
    // Until now, a stop hook could use a getter for an instance of its scope.
    for (const scope of scopes) scope.slots = undefined;
  }

  #stopOwn(picks: (each: Running) => boolean, waits: readonly Promise<unknown>[]): Promise<void> | undefined {
    const { whole } = this;
    if (waits.length === 0 && !whole.#running?.some(picks)) return undefined;
    const stop = (): Promise<void> => stopInTurn(whole.#take([], picks));
    const stopped = waits.length > 0 ? Promise.all(waits).then(stop) : stop();
    this.expect(stopped, this.holder);
    return stopped;
  }

  #isIn(scope: DisposalScope): boolean {
    const parent = this.#parent;
    // A scoped instance is shared, so it outlives the failure of whoever asked for it first.
    return this === scope || (!!parent && this.holder?.lifetime !== 'scoped' && parent.#isIn(scope));
  }

  #addWaits(waits: Promise<unknown>[], picks: (each: Member) => boolean): Promise<unknown>[] {
    this.#busy?.forEach((each, work) => picks(each) && waits.push(work));
    return waits;
  }

  /** Moves what it picks to the end of `taken`. */
  #take(taken: Running[], picks: (each: Running) => boolean): Running[] {
    this.#running = this.#running?.filter((each) => !(picks(each) && taken.push(each)));
    return taken;
  }
}

async function stopInTurn(running: readonly Running[]): Promise<void> {
  const inTurn = running.toSorted(
    (a, b) =>
      a.origin.generation - b.origin.generation ||
      b.origin.rank - a.origin.rank ||
      Number(a.isLast) - Number(b.isLast) ||
      b.mark - a.mark,
  );
  for (const { origin, scope, stop } of inTurn) {
    if (scope.holder === origin) scope.controller?.abort();
    const stopping = stop();
    if (stopping) await stopping;
  }
}
