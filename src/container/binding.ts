import type { Lifetime } from '../../decorators/declaration.js';
import type { PlugInfo } from '../../decorators/dependency.js';
import { leftOut, leftOutWith, type Finding } from '../catalog/diagnostic.js';
import { wrappedBy, type Entry } from '../catalog/entry.js';
import { isByPeer, type InstanceFactory } from '../catalog/token-registry.js';
import { traced } from '../catalog/trace.js';
import { lacks } from '../plan/contract-fit.js';
import { dependenciesOf, type Step } from '../plan/plan.js';
import {
  Fault,
  Refusal,
  askedWhileBuilding,
  asyncRequired,
  constructFailed,
  notInScope,
  scopeRequired,
} from './errors.js';
import { fastConstructor, type Getter } from './fast-constructor.js';
import type { Generation } from './generation.js';
import { hasAsyncStart, hasHooks, hasStop, inTime, start } from './hooks.js';
import { collect, inputsOf, type Input } from './inputs.js';
import { Owner, type Slot } from './owner.js';
import { Pending, andThen, attempt, isThenable, whenAll } from './pending.js';
import type { Runtime } from './runtime.js';

/** Up to this depth, dependencies are simply built by recursion. */
const shallow = 100;

/** Where a binding stands. One that a change leaves untouched moves on to the next generation. */
export interface Place {
  step: Step;
  generation: Generation;
}

/** Makes the instances of one step, and keeps to its lifetime. */
export class Binding {
  /** A singleton's instance once it is ready. Hot paths read this before they call `get`. */
  value: unknown;
  /** The instance, without waiting. A plain transient swaps this for a faster closure after its first build. */
  get: Getter = this.getNow;
  /** Shared with the layers that a wrapper's binding makes. */
  readonly place: Place;
  lifetime: Lifetime;
  /** In a lazy container: whether it and all that it needs are imported and started. */
  isReady: boolean = false;
  #isRetired: boolean = false;
  #slot: Slot | undefined;
  #inputs: readonly Input[] | undefined;
  /** For a plain class that is built again and again, from its first build on. */
  #construct: Getter | undefined;

  constructor(place: Place) {
    this.place = place;
    this.lifetime = place.step.entry.lifetime;
  }

  get step(): Step {
    return this.place.step;
  }

  get generation(): Generation {
    return this.place.generation;
  }

  get entry(): Entry {
    return this.step.entry;
  }

  get rank(): number {
    return this.step.rank;
  }

  get runtime(): Runtime {
    return this.generation.runtime;
  }

  get recipe(): InstanceFactory | undefined {
    return this.runtime.linker.recipes.get(this.entry);
  }

  /** The binding of the plug itself, inside any wrappers. */
  get core(): Binding {
    return this;
  }

  /** The bindings of the plug and of its wrappers. */
  get parts(): readonly Binding[] {
    return [this];
  }

  get isRetired(): boolean {
    return this.#isRetired;
  }

  retire(): void {
    this.#isRetired = true;
  }

  /** A singleton's fault. The other lifetimes get a new try each time. */
  get fault(): Fault | undefined {
    return this.#slot?.state === 'failed' ? (this.#slot.content as Fault) : undefined;
  }

  get info(): PlugInfo {
    const { id, displayName, description, version, metadata = {}, file } = this.core.entry;
    const { fault, value, recipe } = this.core;
    const state =
      (fault ?? recipe?.fault) ? 'failed' : value !== undefined ? 'started' : recipe ? 'imported' : 'listed';
    return { id, displayName, description, version, metadata, file, state };
  }

  /** Returns the instance, or a {@link Pending} for it if `wait` allows. */
  obtain(owner: Owner, wait: boolean): unknown {
    if (this.value !== undefined) return this.value;
    const result = this.lifetime === 'transient' ? this.build(owner, wait) : this.#share(owner, wait);
    if (!wait && result instanceof Pending) throw asyncRequired(this.entry, 'is still starting');
    return result;
  }

  /** Turns whatever went wrong into this binding's own fault, and reports it. */
  blame(error: unknown): Fault {
    const { entry } = this;
    const diagnostic = !(error instanceof Fault)
      ? leftOut(entry, constructFailed(this.recipe!, error))
      : error.entry === entry
        ? error.diagnostic
        : leftOutWith(entry, error.entry, error.diagnostic);
    this.runtime.reporter.report(diagnostic);
    this.runtime.peer?.outdate();
    return new Fault(entry, diagnostic);
  }

  protected getNow(owner: Owner): unknown {
    return this.obtain(owner, false);
  }

  protected build(owner: Owner, wait: boolean, inner?: unknown): unknown {
    owner.assertOpen();
    const { recipe } = this;
    if (!recipe) throw asyncRequired(this.entry, 'is not imported yet');
    if (recipe.fault) throw this.blame(new Fault(this.entry, recipe.fault));
    if (recipe.maker === 'scope') throw this.#ownFault(notInScope);
    if (!wait && recipe.maker !== 'host' && hasAsyncStart(recipe.type?.prototype)) {
      throw asyncRequired(this.entry, 'has an asynchronous onStart');
    }

    const inputs = (this.#inputs ??= inputsOf(this.step, recipe, this.generation));
    return attempt(
      () => {
        if (this.step.depth > shallow) this.#buildFromBelow(owner, wait);
        const results = inputs.map((input) => input.obtain(owner, wait, inner));
        return whenAll(results, (values) =>
          this.#make(recipe, values.slice(0, this.entry.needs.length), owner),
        );
      },
      (error) => this.#throwFor(error),
    );
  }

  /** Builds the shared instances beneath this one from the bottom up, so that a chain of any length fits the stack. */
  #buildFromBelow(owner: Owner, wait: boolean): void {
    const below = new Set<Binding>([this]);
    for (const { step, generation } of below) {
      for (const each of dependenciesOf(step).map((needed) => generation.bindingOf(needed))) {
        if (!each.#slot && !owner.slots?.has(each) && !wrappedBy(each.entry)) below.add(each);
      }
    }
    const shared = [...below].filter((each) => each !== this && each.lifetime !== 'transient');
    collect(
      shared.toSorted((a, b) => a.rank - b.rank),
      owner,
      wait,
    );
  }

  #share(asker: Owner, wait: boolean): unknown {
    const isSingleton = this.lifetime === 'singleton';
    if (!isSingleton && asker.kind !== 'scope') throw scopeRequired(this.entry);
    const known = isSingleton ? this.#slot : asker.slots?.get(this);
    if (known?.state === 'filled') return known.content;
    if (known) throw known.state === 'failed' ? known.content : this.#ownFault(askedWhileBuilding);

    const owner = isSingleton ? new Owner(this.runtime, 'singleton', this) : asker;
    const slot: Slot = { state: 'building', content: undefined };
    if (isSingleton) this.#slot = slot;
    else (owner.slots ??= new Map()).set(this, slot);

    try {
      const isPlain = this.#construct && !wait && !this.runtime.channels.construct.hasSubscribers;
      const made = isPlain ? this.#buildPlain(owner) : this.build(owner, wait);
      return this.#fill(slot, made instanceof Pending ? this.#fillLater(slot, made, owner) : made);
    } catch (error) {
      return this.#fail(slot, error, owner);
    }
  }

  #fill(slot: Slot, content: unknown): unknown {
    slot.state = 'filled';
    if (slot === this.#slot && !(content instanceof Pending)) this.value = content;
    return (slot.content = content);
  }

  #fillLater(slot: Slot, pending: Pending, owner: Owner): unknown {
    return attempt(
      () => andThen(pending, (instance) => this.#fill(slot, instance)),
      (error) => this.#fail(slot, error, owner),
    );
  }

  /** A fault stays in the slot. After a refusal, the next call tries again. */
  #fail(slot: Slot, error: unknown, owner: Owner): never {
    Object.assign(slot, { state: 'failed', content: error });
    if (!(error instanceof Refusal)) throw error;
    if (slot === this.#slot) this.#slot = undefined;
    else owner.slots?.delete(this);
    throw error;
  }

  /** Every scope builds its own instances, so these skip what `build` needs for waiting. */
  #buildPlain(owner: Owner): unknown {
    owner.assertOpen();
    const instance = this.#construct!(owner);
    // A constructor may give hooks to some instances only.
    if (!hasHooks(instance)) return instance;
    const ready = attempt(
      () => this.#start(instance, this.recipe!, owner),
      (error) => this.#throwFor(error),
    );
    if (ready instanceof Pending) owner.expect(ready);
    return ready;
  }

  #make(recipe: InstanceFactory, values: readonly unknown[], owner: Owner): unknown {
    owner.assertOpen();
    const made = this.#create(recipe, values, owner);
    // What the host made is the host's to start and stop, and so is what a factory merely hands on.
    if (recipe.maker === 'host') return made;
    const ready = andThen(made, (instance) =>
      values.includes(instance) ? instance : this.#start(instance, recipe, owner),
    );
    if (ready instanceof Pending) owner.expect(ready);
    return ready;
  }

  #throwFor(error: unknown): never {
    throw error instanceof Refusal ? error : this.blame(error);
  }

  #create(recipe: InstanceFactory, values: readonly unknown[], owner: Owner): unknown {
    const { runtime, entry } = this;
    const create = (): unknown => traced(runtime.channels.construct, entry, () => recipe.create(values));
    try {
      const made = isByPeer(recipe) ? runtime.peer!.during(this.generation, owner, create) : create();
      return recipe.maker === 'factory' && isThenable(made) ? inTime(Pending.of(made), entry, runtime) : made;
    } catch (error) {
      // A refusal that the plug's own code ran into is the plug's fault, not the caller's.
      throw error instanceof Refusal ? this.#ownFault(constructFailed(this.recipe!, error)) : error;
    }
  }

  #start(instance: unknown, recipe: InstanceFactory, owner: Owner): unknown {
    const { entry, runtime } = this;
    const missing = entry.fields?.filter((name) => !(name in (instance as object)));
    if (missing?.length) {
      const contract = entry.contracts.find((each) => each.members?.includes(missing[0]!))!;
      throw this.#ownFault(lacks(missing, contract));
    }
    if (hasStop(instance)) {
      return andThen(start(instance, entry, runtime), () => (owner.keep(this, instance), instance));
    }
    if (this.core === this && !hasHooks(instance)) this.#speedUp(recipe);
    return start(instance, entry, runtime);
  }

  #speedUp(recipe: InstanceFactory): void {
    const fast = (onHot: (faster: Getter) => void): Getter | undefined =>
      fastConstructor(this, recipe, this.#inputs!, onHot);
    if (this.lifetime === 'transient' && this.get === this.getNow)
      this.get = fast((faster) => (this.get = faster)) ?? this.getNow;
    if (this.lifetime === 'scoped' && this.step.depth <= shallow && !this.entry.fields)
      this.#construct ??= fast((faster) => (this.#construct = faster));
  }

  #ownFault(finding: Finding): Fault {
    return new Fault(this.entry, leftOut(this.entry, finding));
  }
}
