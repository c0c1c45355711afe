import type { Token } from '../../decorators/contract.js';
import type { Entry, TokenRef } from '../catalog/entry.js';
import type { Plan, Selection, Step } from '../plan/plan.js';
import { Binding } from './binding.js';
import type { Source } from './fast-constructor.js';
import { Layer } from './layer.js';
import type { Runtime } from './runtime.js';

/** The implementations of a token, as the host is served them. */
export interface Listing {
  readonly token: TokenRef;
  readonly bindings: readonly Binding[];
  /** Why the others are not among them. */
  readonly leftOut: Plan['rejections'];
}

/** The bindings of one plan, and what the host has looked up in them. */
export class Generation {
  readonly plan: Plan;
  readonly runtime: Runtime;
  /** By rank. */
  readonly bindings: readonly Binding[];
  /** What `resolve` found for a token. */
  readonly sources: Map<Token, Source> = new Map();
  /** What `resolveAll` returned for a token whose implementations are all singletons. */
  readonly results: Map<Token, readonly unknown[]> = new Map();
  readonly #listings = { one: new Map<Token, Listing>(), all: new Map<Token, Listing>() };
  readonly #layers = new Map<Binding, Layer[]>();

  constructor(plan: Plan, runtime: Runtime) {
    this.plan = plan;
    this.runtime = runtime;
    this.bindings = plan.steps.map((step) => new Binding(step, this));
  }

  bindingOf(step: Step): Binding {
    return this.bindings[step.rank]!;
  }

  /** The selected steps' bindings, each inside the selection's wrappers. */
  bindingsOf({ steps, wrappers }: Selection): Binding[] {
    return steps.map((step) =>
      wrappers.reduce((inner, wrapper) => this.#layer(this.bindingOf(wrapper), inner), this.bindingOf(step)),
    );
  }

  /** Looks a token up, and reports the plugs that do not fit the host's copy of the contract. */
  list(token: Token, asked: 'one' | 'all'): Listing {
    const known = this.#listings[asked].get(token);
    if (known) return known;

    const { linker, reporter } = this.runtime;
    const ref = linker.refOf(token);
    const answer = this.plan.select(ref, asked);
    for (const each of answer.misfits.values()) {
      if (!reporter.diagnostics.some(({ message }) => message === each.message)) reporter.report(each);
    }
    const rejected = answer.rejected.map(
      (entry: Entry) => [entry, this.plan.rejections.get(entry)!] as const,
    );
    const listing = {
      token: ref,
      bindings: this.bindingsOf(answer),
      leftOut: new Map([...rejected, ...answer.misfits]),
    };
    this.#listings[asked].set(token, listing);
    return listing;
  }

  /** Sends every lookup down the slow path, which notices that the container is disposed. */
  forgetLookups(): void {
    this.sources.clear();
    this.results.clear();
  }

  #layer(wrapper: Binding, inner: Binding): Layer {
    const layers = this.#layers.get(inner) ?? [];
    let layer = layers.find((each) => each.wrapper === wrapper);
    if (!layer) this.#layers.set(inner, [...layers, (layer = new Layer(wrapper, inner))]);
    return layer;
  }
}
