import type { Lifetime } from '../../decorators/declaration.js';
import type { PlugInfo } from '../../decorators/dependency.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import type { InstanceFactory } from '../catalog/definition.js';
import { wrappedBy, type Entry } from '../catalog/entry.js';
import { dependenciesOf, type Step } from '../plan/plan.js';
import { activate, blame, failureOf, startInstance } from './activation.js';
import { DisposalScope, type Slot } from './disposal-scope.js';
import {
  PlugFailure,
  UsageError,
  askedWhileBuilding,
  asyncRequired,
  notInScope,
  scopeRequired,
} from './errors.js';
import { fastConstructor } from './fast-constructor.js';
import { hasAsyncStart, hasHooks } from './hooks.js';
import { collect, inputsOf, type Input } from './inputs.js';
import type { Binding, Bindings, Getter } from './interfaces.js';
import { Pending, andThen, attempt, whenAll } from './pending.js';

/** Up to this depth, dependencies are simply built by recursion. */
const shallow = 100;

/** A binding's step and table. A wrapper's binding shares this with those that it makes, so that they move together. */
export interface Position {
  step: Step;
  table: Bindings;
}

/** Gathers a step's dependencies, and caches its instances for as long as its lifetime says. */
export class PlugBinding implements Binding {
  /** A singleton's instance once it is ready. */
  value: unknown;
  /** A plain transient swaps this for a faster closure after its first build. */
  get: Getter = this.getNow;
  readonly position: Position;
  lifetime: Lifetime;
  isPrepared: boolean = false;
  #isRetired: boolean = false;
  #slot: Slot | undefined;
  #inputs: readonly Input[] | undefined;
  /** For a plain scoped class, from its first build on. */
  #construct: Getter | undefined;

  constructor(position: Position) {
    this.position = position;
    this.lifetime = position.step.entry.lifetime;
  }

  get step(): Step {
    return this.position.step;
  }

  get table(): Bindings {
    return this.position.table;
  }

  get entry(): Entry {
    return this.step.entry;
  }

  get rank(): number {
    return this.step.rank;
  }

  get factory(): InstanceFactory | undefined {
    return this.table.factories.factoryOf(this.entry);
  }

  get core(): Binding {
    return this;
  }

  get parts(): readonly Binding[] {
    return [this];
  }

  get isRetired(): boolean {
    return this.#isRetired;
  }

  get failure(): Diagnostic | undefined {
    if (this.#slot?.state === 'failed') return (this.#slot.content as PlugFailure).diagnostic;
    return this.table.factories.failureOf(this.entry);
  }

  get info(): PlugInfo {
    const { entry, failure, value, factory } = this.core;
    const { id, displayName, description, version, metadata = {}, file } = entry;
    const state = failure ? 'failed' : value !== undefined ? 'started' : factory ? 'imported' : 'listed';
    return { id, displayName, description, version, metadata, file, state };
  }

  moveTo(table: Bindings, step: Step): void {
    Object.assign(this.position, { step, table });
  }

  retire(): void {
    this.#isRetired = true;
  }

  obtain(scope: DisposalScope, wait: boolean): unknown {
    if (this.value !== undefined) return this.value;
    const result = this.lifetime === 'transient' ? this.build(scope, wait) : this.#cached(scope, wait);
    if (!wait && result instanceof Pending) throw asyncRequired(this.entry, 'is still starting');
    return result;
  }

  protected getNow(scope: DisposalScope): unknown {
    return this.obtain(scope, false);
  }

  protected build(scope: DisposalScope, wait: boolean, inner?: unknown): unknown {
    scope.assertOpen();
    const { entry, factory } = this;
    if (!factory) {
      const failure = this.table.factories.failureOf(entry);
      throw failure
        ? blame(this, new PlugFailure(entry, failure))
        : asyncRequired(entry, 'is not imported yet');
    }
    if (factory.maker === 'scope') throw failureOf(this, notInScope);
    if (!wait && factory.maker !== 'host' && hasAsyncStart(factory.type?.prototype)) {
      throw asyncRequired(entry, 'has an asynchronous onStart');
    }

    const inputs = (this.#inputs ??= inputsOf(this.step, factory, this.table));
    return this.#blamed(() => {
      if (this.step.depth > shallow) this.#buildFromBelow(scope, wait);
      const results = inputs.map((input) => input.obtain(scope, wait, inner));
      return whenAll(results, (values) => {
        const made = activate(this, values.slice(0, entry.needs.length), scope);
        if (this.core === this && !(made instanceof Pending)) this.#speedUp(factory, made);
        return made;
      });
    });
  }

  #blamed(work: () => unknown): unknown {
    return attempt(work, (error) => {
      throw error instanceof UsageError ? error : blame(this, error);
    });
  }

  /** Builds the cached instances beneath this one from the bottom up, so that a chain of any length fits the stack. */
  #buildFromBelow(scope: DisposalScope, wait: boolean): void {
    const below = new Set<PlugBinding>([this]);
    for (const { step, table } of below) {
      for (const each of dependenciesOf(step).map((needed) => table.bindingOf(needed) as PlugBinding)) {
        if (!each.#slot && !scope.slots?.has(each) && !wrappedBy(each.entry)) below.add(each);
      }
    }
    const cached = [...below].filter((each) => each !== this && each.lifetime !== 'transient');
    collect(
      cached.toSorted((a, b) => a.rank - b.rank),
      scope,
      wait,
    );
  }

  #cached(asker: DisposalScope, wait: boolean): unknown {
    const isSingleton = this.lifetime === 'singleton';
    if (!isSingleton && asker.kind !== 'scope') throw scopeRequired(this.entry);
    const known = isSingleton ? this.#slot : asker.slots?.get(this);
    if (known?.state === 'filled') return known.content;
    if (known) throw known.state === 'failed' ? known.content : failureOf(this, askedWhileBuilding);

    const scope = isSingleton ? new DisposalScope(asker.root, 'singleton', this) : asker;
    const slot: Slot = { state: 'building', content: undefined };
    if (isSingleton) this.#slot = slot;
    else (scope.slots ??= new Map()).set(this, slot);

    try {
      const isPlain = this.#construct && !wait && !scope.root.options.channels.construct.hasSubscribers;
      const made = isPlain ? this.#buildPlain(scope) : this.build(scope, wait);
      return this.#fill(slot, made instanceof Pending ? this.#fillLater(slot, made, scope) : made);
    } catch (error) {
      return this.#fail(slot, error, scope);
    }
  }

  #fill(slot: Slot, content: unknown): unknown {
    slot.state = 'filled';
    if (slot === this.#slot && !(content instanceof Pending)) this.value = content;
    return (slot.content = content);
  }

  #fillLater(slot: Slot, pending: Pending, scope: DisposalScope): unknown {
    return attempt(
      () => andThen(pending, (instance) => this.#fill(slot, instance)),
      (error) => this.#fail(slot, error, scope),
    );
  }

  /** A plug's failure is cached. A usage error is not. */
  #fail(slot: Slot, error: unknown, scope: DisposalScope): never {
    Object.assign(slot, { state: 'failed', content: error });
    if (!(error instanceof UsageError)) throw error;
    if (slot === this.#slot) this.#slot = undefined;
    else scope.slots?.delete(this);
    throw error;
  }

  /** Every scope builds its own instances, so these skip what `build` needs for waiting. */
  #buildPlain(scope: DisposalScope): unknown {
    scope.assertOpen();
    const instance = this.#construct!(scope);
    // A constructor may give hooks to some instances only.
    if (!hasHooks(instance)) return instance;
    const ready = this.#blamed(() => startInstance(this, instance, scope));
    if (ready instanceof Pending) scope.expect(ready);
    return ready;
  }

  #speedUp(factory: InstanceFactory, instance: unknown): void {
    if (this.lifetime === 'singleton' || factory.maker !== 'class' || hasHooks(instance)) return;
    const fast = (onHot: (faster: Getter) => void): Getter | undefined =>
      fastConstructor(this, factory, this.#inputs!, onHot);
    if (this.lifetime === 'transient' && this.get === this.getNow)
      this.get = fast((faster) => (this.get = faster)) ?? this.getNow;
    if (this.lifetime === 'scoped' && this.step.depth <= shallow && !this.entry.fields)
      this.#construct ??= fast((faster) => (this.#construct = faster));
  }
}
