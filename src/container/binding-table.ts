import type { Token } from '../../decorators/contract.js';
import type { Factories } from '../catalog/definition.js';
import type { Plan, Selection, Step } from '../plan/plan.js';
import type { Binding, Bindings, ContainerOptions, Implementations, Source } from './interfaces.js';
import { PlugBinding } from './plug-binding.js';
import { WrapperBinding } from './wrapper-binding.js';

/** Bindings that a new table shares with an earlier one. They stay the earlier table's until `moveTo` is called. */
export interface Inheritance {
  readonly from: BindingTable;
  /** By the rank of their new steps. */
  readonly kept: readonly (PlugBinding | undefined)[];
}

/** Together well above the number of tokens that a plan's classes answer to. */
const [spareLookups, lookupsPerBinding] = [1000, 4];

/** The bindings of one plan, and what has been looked up in them. */
export class BindingTable implements Bindings {
  readonly plan: Plan;
  readonly factories: Factories;
  readonly options: ContainerOptions;
  readonly bindings: readonly PlugBinding[];
  readonly sources: Map<Token, Source> = new Map();
  readonly results: Map<Token, readonly unknown[]> = new Map();
  generation: number = 0;
  /** How many open scopes and unfinished calls began with it. */
  users: number = 0;
  /** Called when the last of those has ended. */
  onUnused: (() => void) | undefined;
  readonly #lookups = { one: new Map<Token, Implementations>(), all: new Map<Token, Implementations>() };
  /** The classes and contracts that nothing implements. */
  readonly #unanswered = new WeakMap<object, Implementations>();
  /** By the selection's steps, with the wrappers for which it holds. */
  readonly #selected = new WeakMap<
    readonly Step[],
    [wrappers: readonly Step[], bindings: readonly Binding[]]
  >();
  /** By the binding inside, and then by the wrapper. Tables that share bindings share these too. */
  readonly #wrapped: WeakMap<Binding, WeakMap<Binding, WrapperBinding>>;

  constructor(plan: Plan, factories: Factories, options: ContainerOptions, inheritance?: Inheritance) {
    this.plan = plan;
    this.factories = factories;
    this.options = options;
    this.bindings = plan.steps.map(
      (step) => inheritance?.kept[step.rank] ?? new PlugBinding({ step, table: this }),
    );
    this.#wrapped = inheritance ? inheritance.from.#wrapped : new WeakMap();
  }

  bindingOf(step: Step): PlugBinding {
    return this.bindings[step.rank]!;
  }

  bindingsOf({ steps, wrappers }: Pick<Selection, 'steps' | 'wrappers'>): readonly Binding[] {
    const [around, known] = this.#selected.get(steps) ?? [];
    if (around?.length === wrappers.length && around.every((each, at) => each === wrappers[at]))
      return known!;
    const bindings = steps.map((step) =>
      wrappers.reduce((inner, wrapper) => this.#wrap(inner, this.bindingOf(wrapper)), this.bindingOf(step)),
    );
    if (steps.length > 1) this.#selected.set(steps, [wrappers, bindings]);
    return bindings;
  }

  lookUp(token: Token, asked: 'one' | 'all'): Implementations {
    const lookups = asked === 'one' ? this.#lookups.one : this.#lookups.all;
    return lookups.get(token) ?? this.#unanswered.get(token as object) ?? this.#lookUpAnew(token, asked);
  }

  hold(): void {
    this.users++;
  }

  release(): void {
    if (--this.users === 0) this.onUnused?.();
  }

  /** Sends every resolve down the slow path, which notices that the container is disposed. */
  forgetResults(): void {
    this.sources.clear();
    this.results.clear();
  }

  #lookUpAnew(token: Token, asked: 'one' | 'all'): Implementations {
    const { tokens, reporter, preparer } = this.options;
    const provisional = preparer?.provisionalRefOf(token);
    const ref = provisional ?? tokens.refOf(token);
    const lookup = this.plan.select(ref, asked);
    const told = new Set(lookup.mismatches.size > 0 ? reporter.diagnostics.map((each) => each.message) : []);
    for (const each of lookup.mismatches.values()) if (!told.has(each.message)) reporter.report(each);

    const rejected = lookup.rejected.map((entry) => [entry, this.plan.rejections.get(entry)!] as const);
    const found = {
      token: ref,
      isProvisional: provisional !== undefined,
      bindings: this.bindingsOf(lookup),
      standby: this.bindingsOf({ steps: lookup.standby, wrappers: lookup.wrappers }),
      leftOut: new Map([...rejected, ...lookup.mismatches]),
    };
    if (!provisional) this.#remember(token, asked, found);
    return found;
  }

  /** A host may make tokens without end, from events or as new copies of a contract, so not every one is kept. */
  #remember(token: Token, asked: 'one' | 'all', found: Implementations): void {
    if (found.bindings.length + found.leftOut.size === 0) {
      if (typeof token === 'function') this.#unanswered.set(token, found);
      return;
    }
    const lookups = this.#lookups[asked];
    if (lookups.size > spareLookups + lookupsPerBinding * this.bindings.length) {
      lookups.clear();
      this.forgetResults();
    }
    lookups.set(token, found);
  }

  #wrap(inner: Binding, wrapper: PlugBinding): WrapperBinding {
    const around = this.#wrapped.get(inner) ?? new WeakMap<Binding, WrapperBinding>();
    const binding = around.get(wrapper) ?? new WrapperBinding(wrapper, inner);
    this.#wrapped.set(inner, around.set(wrapper, binding));
    return binding;
  }
}
