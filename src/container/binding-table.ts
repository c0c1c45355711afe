import type { Token } from '../../decorators/contract.js';
import type { Factories } from '../catalog/definition.js';
import type { Plan, Selection, Step } from '../plan/plan.js';
import type { Binding, Bindings, ContainerOptions, Implementations, Source } from './interfaces.js';
import { PlugBinding } from './plug-binding.js';
import { WrapperBinding } from './wrapper-binding.js';

/** Bindings that a new table shares with an earlier one. They stay the earlier table's until `moveTo` is called. */
export interface Inheritance {
  readonly from: BindingTable;
  readonly kept: ReadonlyMap<Step, PlugBinding>;
}

/** The bindings of one plan, and what has been looked up in them. */
export class BindingTable implements Bindings {
  readonly plan: Plan;
  readonly factories: Factories;
  readonly options: ContainerOptions;
  readonly bindings: readonly PlugBinding[];
  readonly sources: Map<Token, Source> = new Map();
  readonly results: Map<Token, readonly unknown[]> = new Map();
  /** How many open scopes began with it. */
  openScopes: number = 0;
  /** Called when the last of those has closed. */
  onUnused: (() => void) | undefined;
  readonly #lookups = { one: new Map<Token, Implementations>(), all: new Map<Token, Implementations>() };
  /** By the binding inside, and then by the wrapper. Tables that share bindings share these too. */
  readonly #wrapped: WeakMap<Binding, WeakMap<Binding, WrapperBinding>>;

  constructor(plan: Plan, factories: Factories, options: ContainerOptions, inheritance?: Inheritance) {
    this.plan = plan;
    this.factories = factories;
    this.options = options;
    this.bindings = plan.steps.map(
      (step) => inheritance?.kept.get(step) ?? new PlugBinding({ step, table: this }),
    );
    this.#wrapped = inheritance ? inheritance.from.#wrapped : new WeakMap();
  }

  bindingOf(step: Step): PlugBinding {
    return this.bindings[step.rank]!;
  }

  bindingsOf({ steps, wrappers }: Selection): Binding[] {
    return steps.map((step) =>
      wrappers.reduce((inner, wrapper) => this.#wrap(inner, this.bindingOf(wrapper)), this.bindingOf(step)),
    );
  }

  lookUp(token: Token, asked: 'one' | 'all'): Implementations {
    const known = this.#lookups[asked].get(token);
    if (known) return known;

    const { tokens, reporter, preparer } = this.options;
    const provisional = preparer?.provisionalRefOf(token);
    const ref = provisional ?? tokens.refOf(token);
    const lookup = this.plan.select(ref, asked);
    for (const each of lookup.mismatches.values()) {
      if (!reporter.diagnostics.some(({ message }) => message === each.message)) reporter.report(each);
    }
    const rejected = lookup.rejected.map((entry) => [entry, this.plan.rejections.get(entry)!] as const);
    const found = {
      token: ref,
      isProvisional: provisional !== undefined,
      bindings: this.bindingsOf(lookup),
      leftOut: new Map([...rejected, ...lookup.mismatches]),
    };
    if (!provisional) this.#lookups[asked].set(token, found);
    return found;
  }

  /** Sends every resolve down the slow path, which notices that the container is disposed. */
  forgetResults(): void {
    this.sources.clear();
    this.results.clear();
  }

  #wrap(inner: Binding, wrapper: PlugBinding): WrapperBinding {
    const around = this.#wrapped.get(inner) ?? new WeakMap<Binding, WrapperBinding>();
    const binding = around.get(wrapper) ?? new WrapperBinding(wrapper, inner);
    this.#wrapped.set(inner, around.set(wrapper, binding));
    return binding;
  }
}
