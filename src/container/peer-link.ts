import type { Token } from '../../decorators/contract.js';
import { isClass, lineageOf } from '../catalog/class-shape.js';
import type { Entry } from '../catalog/entry.js';
import type { Linker } from '../catalog/linker.js';
import type { Adapter, Offer } from './adapter.js';
import type { Binding } from './binding.js';
import type { Generation } from './generation.js';
import type { Owner } from './owner.js';

/** Keeps the host's own container in step with ours. */
export class PeerLink {
  readonly adapter: Adapter;
  /** The host's contracts, which plugs may implement without naming them. */
  readonly #contracts: readonly Token[];
  /** Whose instances the peer hands out: the container's, but for the time that it builds for someone else. */
  #view: { generation: Generation; owner: Owner } | undefined;
  #published: Generation | undefined;
  readonly #offers = new WeakMap<Binding, Offer['get']>();

  constructor(adapter: Adapter, contracts: readonly Token[]) {
    this.adapter = adapter;
    this.#contracts = contracts;
  }

  /** The keys of the tokens that the entries name or need and that the host registered in the peer. */
  hostedKeys(entries: readonly Entry[], linker: Linker): Set<string> {
    const recipes = entries.flatMap((entry) => linker.recipes.get(entry) ?? []);
    const tokens = new Set([
      ...this.#contracts,
      ...recipes.flatMap((each) => [...each.contracts, ...each.asks]),
    ]);
    const keys = new Set(
      [...tokens].flatMap((each) =>
        each !== undefined && this.adapter.has(each) ? linker.refOf(each).key : [],
      ),
    );
    // A found class stands for itself, and a provision wins over the peer.
    for (const entry of entries) keys.delete(entry.kind === 'provided' ? entry.contracts[0]!.key : entry.key);
    return keys;
  }

  /** Whether the host's own registrations answer for `token`, beside or in place of `bindings`. */
  hosts(token: Token, bindings: readonly Binding[]): boolean {
    const isOurs = ({ core }: Binding): boolean =>
      core.entry.kind === 'provided' || core.recipe?.type === token;
    return this.adapter.has(token) && !bindings.some(isOurs);
  }

  /** Puts a generation's implementations into the peer, without those that have failed. */
  show(generation: Generation, owner: Owner): void {
    this.#view = { generation, owner };
    if (this.#published === generation) return;
    this.#published = generation;
    this.adapter.publish(this.#offersOf(generation));
  }

  /** Has the next `show` publish again. */
  outdate(): void {
    this.#published = undefined;
  }

  /** Runs `build`, in which the peer builds a class, so that what it fetches from us comes from the same scope. */
  during<T>(generation: Generation, owner: Owner, build: () => T): T {
    const before = this.#view!;
    this.show(generation, owner);
    try {
      return build();
    } finally {
      this.show(before.generation, before.owner);
    }
  }

  withdraw(): void {
    this.adapter.publish(new Map());
  }

  #offersOf(generation: Generation): Map<Token, Offer[]> {
    const named = new Set<Token>(this.#contracts);
    const implied = new Set<Token | undefined>();
    for (const { recipe } of generation.bindings) {
      for (const token of recipe?.contracts ?? []) named.add(token);
      for (const token of recipe?.asks ?? []) implied.add(token);
      if (recipe?.type)
        for (const type of [recipe.type, ...lineageOf(recipe.type).filter(isClass)]) implied.add(type);
    }

    const offers = new Map<Token, Offer[]>();
    for (const token of new Set([...named, ...implied])) {
      // Offering a base class that the host registered would change what the host gets for it.
      if (token === undefined || (!named.has(token) && this.adapter.has(token))) continue;
      const working = generation.list(token, 'all').bindings.filter(({ core }) => !core.fault);
      const made = working.map((binding) => ({
        get: this.#getterOf(binding),
        preferred: binding.core.recipe?.type === token,
      }));
      if (made.length > 0) offers.set(token, made);
    }
    return offers;
  }

  /** One function for each binding, so that an adapter can tell what has changed. */
  #getterOf(binding: Binding): Offer['get'] {
    let get = this.#offers.get(binding);
    if (!get) {
      get = (): unknown => {
        const { owner } = this.#view!;
        owner.assertOpen();
        return binding.get(owner);
      };
      this.#offers.set(binding, get);
    }
    return get;
  }
}
