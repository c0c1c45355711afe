import type { Lifetime } from '../../decorators/declaration.js';
import type { PlugInfo } from '../../decorators/dependency.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import type { InstanceFactory } from '../catalog/definition.js';
import { wrappedBy, type Entry } from '../catalog/entry.js';
import { isStep, neighboursOf, type Step, type StepOrList } from '../plan/plan.js';
import { activate, blame, blamed, buildInPart, failureOf } from './activation.js';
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
import { hasAsyncStart } from './hooks.js';
import { inputsOf, type Input } from './inputs.js';
import type { Binding, Bindings, Getter } from './interfaces.js';
import { Pending, andThen, attempt, whenAll } from './pending.js';
import { mayUseContext } from './plug-context.js';
import { collect } from './sources.js';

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
  /** A transient class swaps this for a faster closure after its first build. */
  get: Getter = this.getNow;
  readonly position: Position;
  readonly entry: Entry;
  plug: Entry;
  lifetime: Lifetime;
  handsOn: boolean = false;
  isPrepared: boolean = false;
  #isRetired: boolean = false;
  #slot: Slot | undefined;
  #inputs: readonly Input[] | undefined;
  /** For a scoped class, from its first build on. */
  #construct: Getter | undefined;

  constructor(position: Position) {
    this.position = position;
    this.entry = this.plug = position.step.entry;
    this.lifetime = this.entry.lifetime;
  }

  get step(): Step {
    return this.position.step;
  }

  get table(): Bindings {
    return this.position.table;
  }

  get generation(): number {
    return this.table.generation;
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
    this.position.step = step;
    this.position.table = table;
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
    return buildInPart(this, scope, wait, (part) =>
      blamed(this, () => {
        if (this.step.depth > shallow) this.#buildFromBelow(part, wait);
        const results = inputs.map((input) => input.obtain(part, wait, inner));
        return whenAll(results, (values) => {
          const made = activate(this, values.slice(0, entry.needs.length), part, wait);
          if (this.lifetime !== 'singleton' && !(made instanceof Pending)) this.#speedUp(factory);
          return made;
        });
      }),
    );
  }

  /** Builds the cached instances beneath this one from the bottom up, so that a chain of any length fits the stack. */
  #buildFromBelow(scope: DisposalScope, wait: boolean): void {
    const { table } = this;
    const below = new Set<StepOrList>([this.step]);
    const cached: PlugBinding[] = [];
    for (const node of below) {
      for (const needed of neighboursOf(node)) {
        const each = isStep(needed) ? (table.bindingOf(needed) as PlugBinding) : undefined;
        if (
          below.has(needed) ||
          (each && (each.#slot || scope.whole.slots?.has(each) || wrappedBy(each.entry)))
        )
          continue;
        below.add(needed);
        if (each && each.lifetime !== 'transient') cached.push(each);
      }
    }
    collect(
      cached.toSorted((a, b) => a.rank - b.rank),
      scope,
      wait,
    );
  }

  #cached({ whole, root }: DisposalScope, wait: boolean): unknown {
    const isSingleton = this.lifetime === 'singleton';
    if (!isSingleton && whole.kind !== 'scope') throw scopeRequired(this.entry);
    const known = isSingleton ? this.#slot : whole.slots?.get(this);
    if (known?.state === 'filled') return known.content;
    if (known) throw known.state === 'failed' ? known.content : failureOf(this, askedWhileBuilding);

    const scope = isSingleton ? new DisposalScope(root, 'singleton', this) : whole;
    const slot: Slot = { state: 'building', content: undefined };
    if (isSingleton) this.#slot = slot;
    else (scope.slots ??= new Map()).set(this, slot);

    try {
      const made = isSingleton ? this.#buildSingleton(scope, wait) : this.#buildScoped(scope, wait);
      return this.#fill(slot, made instanceof Pending ? this.#fillLater(slot, made, scope) : made);
    } catch (error) {
      return this.#fail(slot, error, scope);
    }
  }

  /** A singleton leaves the running scope, or the timers that it sets would carry one request into all others. */
  #buildSingleton(scope: DisposalScope, wait: boolean): unknown {
    const { running } = scope.root;
    return running ? running.run(undefined, () => this.build(scope, wait)) : this.build(scope, wait);
  }

  /** Every scope builds its own instances, so these skip what `build` needs for waiting and tracing. */
  #buildScoped(scope: DisposalScope, wait: boolean): unknown {
    if (!this.#construct || wait || scope.root.options.channels.construct.hasSubscribers)
      return this.build(scope, wait);
    scope.assertOpen();
    return buildInPart(this, scope, false, this.#construct);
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

  #speedUp(factory: InstanceFactory): void {
    const isFast = this.#construct || this.get !== this.getNow;
    if (
      isFast ||
      this.handsOn ||
      this.core !== this ||
      factory.maker !== 'class' ||
      factory.arity === undefined
    )
      return;
    if (this.lifetime === 'scoped' && this.step.depth > shallow) return;
    // A context belongs to a part of the scope, for which a transient otherwise does not pay.
    const needsPart = this.lifetime === 'transient' && mayUseContext(this.step, this.table.plan);
    const use = (construct: Getter): void => {
      if (this.lifetime === 'scoped') this.#construct = construct;
      else this.get = needsPart ? (scope) => buildInPart(this, scope, false, construct) : construct;
    };
    use(fastConstructor(this, factory, this.#inputs!, use));
  }
}
