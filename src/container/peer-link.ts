import { isContract, type Contract, type Token } from '../../decorators/contract.js';
import { isClass, lineageOf } from '../catalog/class-shape.js';
import type { Entry } from '../catalog/entry.js';
import type { TokenRegistry } from '../catalog/token-registry.js';
import type { Adapter, Offer } from './adapter.js';
import type { Binding } from './binding.js';
import type { Generation } from './generation.js';
import type { Owner } from './owner.js';
import { Pending, timedOut, within } from './pending.js';

/** Keeps the host's own container in step with ours. */
export class PeerLink {
  readonly adapter: Adapter;
  /** The host's contracts, which plugs may implement without naming them. */
  readonly #contracts: readonly Token[];
  /** Whose instances the peer hands out: the container's, but for the time that it builds for someone else. */
  #view: { generation: Generation; owner: Owner } | undefined;
  #published: Generation | undefined;
  readonly #offers = new WeakMap<object, Offer['get']>();
  #isWithdrawn: boolean = false;

  constructor(adapter: Adapter, contracts: readonly Token[]) {
    // The host may pass one adapter to several containers.
    this.adapter = adapter.fork();
    this.#contracts = contracts;
  }

  /** The keys of the tokens that the entries name or need and that the peer answers for. */
  hostedKeys(entries: readonly Entry[], linker: TokenRegistry): Set<string> {
    const recipes = entries.flatMap((entry) => linker.recipes.get(entry) ?? []);
    const tokens = new Set([
      ...this.#contracts,
      ...recipes.flatMap((each) => [...each.contracts, ...each.asks]),
    ]);
    const keys = new Set(
      [...tokens].flatMap((each) =>
        each !== undefined && this.#isRegistered(each) ? linker.refOf(each).key : [],
      ),
    );
    for (const key of this.#madeByPeer(entries, linker)) keys.add(key);
    // A found class stands for itself, and a provision wins over the peer.
    for (const entry of entries) keys.delete(entry.kind === 'provided' ? entry.contracts[0]!.key : entry.key);
    return keys;
  }

  /** Whether the host's own registrations answer for `token`, beside or in place of `bindings`. */
  hosts(token: Token, bindings: readonly Binding[]): boolean {
    const isOurs = ({ core }: Binding): boolean =>
      core.entry.kind === 'provided' || core.recipe?.type === token;
    return this.adapter.lists(token) && !bindings.some(isOurs);
  }

  /** Puts a generation's implementations into the peer, without those that have failed. */
  show(generation: Generation, owner: Owner): void {
    this.#view = { generation, owner };
    if (this.#published === generation || this.#isWithdrawn) return;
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
      const made = this.adapter.serve(build);
      return made instanceof Promise ? (inTime(made, generation.runtime.timeout) as T) : made;
    } finally {
      this.show(before.generation, before.owner);
    }
  }

  withdraw(): void {
    this.#isWithdrawn = true;
    this.adapter.publish(new Map());
  }

  /** A plug may bring its own copy of a contract that the host registered. */
  #isRegistered(token: Token): boolean {
    return isContract(token) ? this.adapter.has(token) : this.adapter.lists(token);
  }

  /** The keys of the classes that are a must, that no entry implements, and that the peer has a way to make. */
  #madeByPeer(entries: readonly Entry[], linker: TokenRegistry): string[] {
    const taken = new Set([
      ...this.#contracts.map((each) => linker.refOf(each).key),
      ...entries.flatMap((each) => [each.key, ...each.bases, ...each.contracts.map(({ key }) => key)]),
    ]);
    return entries.flatMap((entry) =>
      entry.needs.flatMap((need, at) => {
        const token = linker.recipes.get(entry)?.asks[at];
        if (need.kind !== 'one' || token === undefined || taken.has(need.token.key)) return [];
        return this.adapter.makes(token) || this.adapter.has(token) ? need.token.key : [];
      }),
    );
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
      if (token === undefined || (!named.has(token) && this.adapter.lists(token))) continue;
      const working = generation.list(token, 'all').bindings.filter(({ core }) => !core.fault);
      const made = working.map((binding): Offer => {
        const { entry, recipe } = binding.core;
        const preferred = recipe?.type === token || entry.kind === 'provided';
        return { get: this.#getterOf(binding), preferred, type: recipe?.type };
      });
      if (made.length === 0 && isContract(token) && !this.adapter.lists(token) && this.adapter.has(token))
        made.push({ get: this.#getterOfCopy(token), preferred: false });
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

  /** The peer tells tokens by identity, so a plug's own copy of a contract needs a way to the host's registration. */
  #getterOfCopy(contract: Contract): Offer['get'] {
    if (!this.#offers.has(contract)) this.#offers.set(contract, () => this.adapter.get(contract));
    return this.#offers.get(contract)!;
  }
}

/** An instance that the peer is still preparing, as inversify is during an async @postConstruct. */
function inTime(instance: Promise<unknown>, timeout: number): Pending {
  const ready = within(timeout, instance).then((outcome) => {
    if (outcome === timedOut) throw new Error(`it was not ready after ${timeout} ms.`);
    return instance;
  });
  return Pending.of(ready);
}
