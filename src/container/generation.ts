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
  /** Whether it rests on a guess at which stored class the token is. */
  readonly isGuess: boolean;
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
  /** How many open scopes began with it. */
  openScopes: number = 0;
  /** Each layer by the binding inside it and then by its wrapper. All generations of a container share this. */
  readonly #layers: WeakMap<Binding, WeakMap<Binding, Layer>>;

  /** `kept` has the bindings that an earlier generation hands on. They move here with `takeOver`. */
  constructor(plan: Plan, runtime: Runtime, earlier?: Generation, kept?: ReadonlyMap<Step, Binding>) {
    this.plan = plan;
    this.runtime = runtime;
    this.bindings = plan.steps.map((step) => kept?.get(step) ?? new Binding({ step, generation: this }));
    this.#layers = earlier ? earlier.#layers : new WeakMap();
  }

  takeOver(): void {
    for (const step of this.plan.steps) Object.assign(this.bindingOf(step).place, { step, generation: this });
  }

  bindingOf(step: Step): Binding {
    return this.bindings[step.rank]!;
  }

  /** A binding that has moved on to a later generation knows only its step there. */
  stepOf(binding: Binding): Step {
    return binding.generation === this ? binding.step : this.plan.steps[this.bindings.indexOf(binding)]!;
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

    const { linker, reporter, onDemand } = this.runtime;
    const guess = onDemand?.guess(token);
    const ref = guess ?? linker.refOf(token);
    const answer = this.plan.select(ref, asked);
    for (const each of answer.mismatches.values()) {
      if (!reporter.diagnostics.some(({ message }) => message === each.message)) reporter.report(each);
    }
    const rejected = answer.rejected.map(
      (entry: Entry) => [entry, this.plan.rejections.get(entry)!] as const,
    );
    const listing = {
      token: ref,
      isGuess: guess !== undefined,
      bindings: this.bindingsOf(answer),
      leftOut: new Map([...rejected, ...answer.mismatches]),
    };
    if (!guess) this.#listings[asked].set(token, listing);
    return listing;
  }

  /** Sends every lookup down the slow path, which notices that the container is disposed. */
  forgetLookups(): void {
    this.sources.clear();
    this.results.clear();
  }

  #layer(wrapper: Binding, inner: Binding): Layer {
    const layers = this.#layers.get(inner) ?? new WeakMap<Binding, Layer>();
    const layer = layers.get(wrapper) ?? new Layer(wrapper, inner);
    this.#layers.set(inner, layers.set(wrapper, layer));
    return layer;
  }
}
