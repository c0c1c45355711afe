import { isContract, type Class, type Contract, type Token } from '../../decorators/contract.js';
import { isQuery, optional } from '../../decorators/dependency.js';
import { declaresDependencies } from '../catalog/class-dependencies.js';
import { isClass, lineageOf } from '../catalog/class-shape.js';
import type { Factories } from '../catalog/definition.js';
import type { Construction } from '../catalog/describe-class.js';
import type { Entry } from '../catalog/entry.js';
import { timedOut, within } from '../catalog/foreign.js';
import type { TokenRegistry } from '../catalog/token-registry.js';
import type { Adapter as OpaqueAdapter, Connect, Connection } from '../container/connection.js';
import type { Binding, Bindings, Requester } from '../container/interfaces.js';
import { Pending } from '../container/pending.js';
import type { Adapter, Offer } from './adapter.js';

/** The value for the option `adapter`. The host may pass it to several containers. */
export function toAdapter(adapter: Adapter): OpaqueAdapter {
  const connect: Connect = (contracts, tokens) => new Bridge(adapter.fork(), contracts, tokens);
  return { '~connect': connect };
}

/** Keeps the host's own container in step with one of ours. */
class Bridge implements Connection {
  readonly #adapter: Adapter;
  /** The host's contracts, which plugs may implement without naming them. */
  readonly #contracts: readonly Token[];
  readonly #tokens: TokenRegistry;
  /** Whose instances the peer hands out: the container's, except while it builds a class for someone else. */
  #requester: Requester | undefined;
  #published: Bindings | undefined;
  readonly #offers = new WeakMap<object, Offer['get']>();
  #isClosed: boolean = false;

  constructor(adapter: Adapter, contracts: readonly Token[], tokens: TokenRegistry) {
    this.#adapter = adapter;
    this.#contracts = contracts;
    this.#tokens = tokens;
  }

  constructionOf(cls: Class): Construction | undefined {
    const peer = this.#adapter;
    const siteOf = (): string => "a parameter or field that the host's container injects";
    if (peer.has(cls)) {
      // The host may have registered a finished instance, so every dependency is optional.
      const dependencies = (peer.dependenciesOf(cls) ?? []).map((each) =>
        isQuery(each) ? each : optional(each as Token),
      );
      return { maker: 'host', dependencies, siteOf, create: () => peer.get(cls) };
    }
    const dependencies = declaresDependencies(cls) ? undefined : peer.dependenciesOf(cls);
    return dependencies && { maker: 'external', dependencies, siteOf, create: () => peer.build(cls) };
  }

  externalKeys(entries: readonly Entry[], factories: Factories): Set<string> {
    const tokens = new Set([
      ...this.#contracts,
      ...entries
        .flatMap((entry) => factories.factoryOf(entry) ?? [])
        .flatMap((each) => [...each.contracts, ...each.asks]),
    ]);
    const keys = new Set(
      [...tokens].flatMap((each) =>
        each !== undefined && this.#isRegistered(each) ? this.#tokens.refOf(each).key : [],
      ),
    );
    for (const key of this.#madeByPeer(entries, factories)) keys.add(key);
    // A found class stands for itself, and a provision wins over the peer.
    for (const entry of entries) keys.delete(entry.kind === 'provided' ? entry.contracts[0]!.key : entry.key);
    return keys;
  }

  answers(token: Token, bindings: readonly Binding[]): boolean {
    const isOurs = ({ core }: Binding): boolean =>
      core.entry.kind === 'provided' || core.factory?.type === token;
    return this.#adapter.lists(token) && !bindings.some(isOurs);
  }

  get(token: Token): unknown {
    return this.#adapter.get(token);
  }

  getAll(token: Token): readonly unknown[] {
    return this.#adapter.getAll(token);
  }

  /** Puts the table's implementations into the peer, without those that have failed. */
  publish({ table, scope }: Requester): void {
    this.#requester = { table, scope };
    if (this.#published === table || this.#isClosed) return;
    this.#published = table;
    this.#adapter.publish(this.#offersOf(table));
  }

  invalidate(): void {
    this.#published = undefined;
  }

  construct(requester: Requester, create: () => unknown): unknown {
    const before = this.#requester!;
    this.publish(requester);
    try {
      const made = this.#adapter.serve(create);
      return made instanceof Promise ? inTime(made, requester.table.options.timeout) : made;
    } finally {
      this.publish(before);
    }
  }

  close(): void {
    this.#isClosed = true;
    this.#adapter.publish(new Map());
  }

  /** A plug may bring its own copy of a contract that the host registered. */
  #isRegistered(token: Token): boolean {
    return isContract(token) ? this.#adapter.has(token) : this.#adapter.lists(token);
  }

  /** The keys of the classes that are required, that no entry implements, and that the peer has a way to make. */
  #madeByPeer(entries: readonly Entry[], factories: Factories): string[] {
    const taken = new Set([
      ...this.#contracts.map((each) => this.#tokens.refOf(each).key),
      ...entries.flatMap((each) => [each.key, ...each.bases, ...each.contracts.map(({ key }) => key)]),
    ]);
    return entries.flatMap((entry) =>
      entry.needs.flatMap((need, at) => {
        const token = factories.factoryOf(entry)?.asks[at];
        if (need.kind !== 'one' || token === undefined || taken.has(need.token.key)) return [];
        return this.#adapter.makes(token) || this.#adapter.has(token) ? need.token.key : [];
      }),
    );
  }

  #offersOf(table: Bindings): Map<Token, Offer[]> {
    const named = new Set<Token>(this.#contracts);
    const implied = new Set<Token | undefined>();
    for (const { factory } of table.bindings) {
      for (const token of factory?.contracts ?? []) named.add(token);
      for (const token of factory?.asks ?? []) implied.add(token);
      if (factory?.type)
        for (const type of [factory.type, ...lineageOf(factory.type).filter(isClass)]) implied.add(type);
    }

    const offers = new Map<Token, Offer[]>();
    for (const token of new Set([...named, ...implied])) {
      // Offering a base class that the host registered would change what the host gets for it.
      if (token === undefined || (!named.has(token) && this.#adapter.lists(token))) continue;
      const working = table.lookUp(token, 'all').bindings.filter(({ core }) => !core.failure);
      const made = working.map((binding): Offer => {
        const { entry, factory } = binding.core;
        const preferred = factory?.type === token || entry.kind === 'provided';
        return { get: this.#getterOf(binding), preferred, type: factory?.type };
      });
      if (made.length === 0 && isContract(token) && !this.#adapter.lists(token) && this.#adapter.has(token))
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
        const { scope } = this.#requester!;
        scope.assertOpen();
        return binding.get(scope);
      };
      this.#offers.set(binding, get);
    }
    return get;
  }

  /** The peer tells tokens by identity, so a plug's own copy of a contract needs a way to the host's registration. */
  #getterOfCopy(contract: Contract): Offer['get'] {
    if (!this.#offers.has(contract)) this.#offers.set(contract, () => this.#adapter.get(contract));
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
