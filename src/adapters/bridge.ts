import { isContract, type Class, type Contract, type Token } from '../../decorators/contract.js';
import { isQuery, optional } from '../../decorators/dependency.js';
import { PlugContext, isPlugContext } from '../../decorators/plug-context.js';
import { PlugError } from '../../decorators/plug-error.js';
import { declaresDependencies } from '../catalog/class-dependencies.js';
import { isClass, lineageOf } from '../catalog/class-shape.js';
import type { Factories } from '../catalog/definition.js';
import type { Construction } from '../catalog/read-class.js';
import type { Entry } from '../catalog/entry.js';
import { timedOut, within } from '../catalog/foreign.js';
import type { TokenRegistry } from '../catalog/token-registry.js';
import type { Adapter as OpaqueAdapter, Connect, Connection } from '../container/connection.js';
import type { Binding, Bindings, Requester } from '../container/interfaces.js';
import { Pending, ignore } from '../container/pending.js';
import { contextOf } from '../container/plug-context.js';
import { dependenciesOf } from '../plan/plan.js';
import type { Adapter, Caller, Offer, ResolveOptions } from './adapter.js';
import { externalKeysOf, isOverridden } from './external-keys.js';
import { Refusals } from './refusals.js';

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
  /** The peer's container, or the child of it, that is asking for a transient. */
  #caller: Caller | undefined;
  /** For the class that the peer is about to build. */
  #building: ResolveOptions = { wait: false };
  /** The transients that are known to need nothing asynchronous. */
  readonly #synchronous = new WeakSet<Binding>();
  readonly #refusals: Refusals;
  #isClosed: boolean = false;

  constructor(adapter: Adapter, contracts: readonly Token[], tokens: TokenRegistry) {
    this.#adapter = adapter;
    this.#contracts = contracts;
    this.#tokens = tokens;
    this.#refusals = new Refusals(adapter);
  }

  constructionOf(cls: Class): Construction | undefined {
    const peer = this.#adapter;
    const siteOf = (): string => "a parameter or field that the host's container injects";
    if (peer.has(cls)) {
      // The host may have registered a finished instance, so every dependency is optional.
      const dependencies = (peer.dependenciesOf(cls) ?? []).map((each) =>
        isQuery(each) || isPlugContext(each) ? each : optional(each as Token),
      );
      return { maker: 'host', dependencies, siteOf, create: () => peer.get(cls, this.#building) };
    }
    const dependencies = declaresDependencies(cls) ? undefined : peer.dependenciesOf(cls);
    return (
      dependencies && {
        maker: 'external',
        dependencies,
        siteOf,
        create: () => peer.build(cls, this.#building),
      }
    );
  }

  externalKeys(entries: readonly Entry[], factories: Factories): Set<string> {
    const peer = this.#adapter;
    return externalKeysOf(entries, factories, this.#contracts, this.#tokens, {
      // A plug may bring its own copy of a contract that the host registered.
      has: (token) => (isContract(token) ? peer.has(token) : peer.lists(token)),
      makes: (token) => peer.makes(token) || peer.has(token),
    });
  }

  answers(token: Token, bindings: readonly Binding[]): boolean {
    const peer = this.#adapter;
    return (
      peer.lists(token) && !isOverridden(token, bindings) && (bindings.length === 0 || peer.answers(token))
    );
  }

  get(token: Token, wait: boolean): unknown {
    return this.#inTime(this.#adapter.get(token, { wait, caller: this.#caller }));
  }

  getAll(token: Token, wait: boolean): unknown {
    return this.#inTime(this.#adapter.getAll(token, { wait, caller: this.#caller }));
  }

  publish(requester: Requester): void {
    this.#serve(requester);
    if (!this.#isClosed) this.#refusals.report(requester.table);
  }

  invalidate(): void {
    this.#published = undefined;
  }

  construct(requester: Requester, create: () => unknown, wait: boolean): unknown {
    const [before, caller] = [this.#requester!, this.#caller];
    this.#serve(requester);
    this.#building = { wait, caller };
    // What the constructor itself resolves from plugwell's container is not the child's request.
    this.#caller = undefined;
    try {
      return this.#inTime(this.#adapter.serve(create));
    } finally {
      this.#caller = caller;
      this.#serve(before);
    }
  }

  close(): void {
    this.#isClosed = true;
    this.#adapter.publish(new Map());
  }

  /** Puts the table's implementations into the peer, without those that have failed. */
  #serve({ table, scope }: Requester): void {
    this.#requester = { table, scope };
    if (this.#published === table || this.#isClosed) return;
    this.#published = table;
    this.#adapter.publish(this.#offersOf(table));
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
      const winners = new Set(working.length > 1 ? winnersFor(token, table) : working);
      const made = working.map((binding): Offer => {
        const { entry, factory } = binding.core;
        const preferred = factory?.type === token || entry.kind === 'provided';
        return {
          get: this.#getterOf(binding),
          preferred,
          yields: !winners.has(binding),
          type: factory?.type,
        };
      });
      if (made.length === 0 && isContract(token) && !this.#adapter.lists(token) && this.#adapter.has(token))
        made.push({ get: this.#getterOfCopy(token), preferred: false });
      if (made.length > 0) offers.set(token, made);
    }
    if (table.bindings.some(({ entry }) => entry.needs.some(({ kind }) => kind === 'context'))) {
      for (const token of [PlugContext, ...[...implied].filter(isPlugContext)])
        offers.set(token!, [{ get: this.#getContext, preferred: true }]);
    }
    return offers;
  }

  readonly #getContext = (): PlugContext => {
    const { owner } = this.#requester!.scope;
    if (owner) return contextOf(owner);
    throw new PlugError(
      'MISSING_DEPENDENCY',
      'There is a PlugContext only while a plug is built. Inject it into a plug.',
    );
  };

  /** One function for each binding, so that an adapter can tell what has changed. */
  #getterOf(binding: Binding): Offer['get'] {
    if (!this.#offers.has(binding)) this.#offers.set(binding, (caller) => this.#handOut(binding, caller));
    return this.#offers.get(binding)!;
  }

  #handOut(binding: Binding, caller: Caller): unknown {
    const { scope } = this.#requester!;
    scope.assertOpen();
    const outer = this.#caller;
    // An instance that is shared must not hold what belongs to one child.
    this.#caller = binding.lifetime === 'transient' ? caller : undefined;
    try {
      return this.#isAsync(binding) ? promiseOf(binding.obtain(scope, true)) : binding.get(scope);
    } finally {
      this.#caller = outer;
    }
  }

  /** Whether a new instance needs something asynchronous of the peer's, whose `getAsync` will then await it. */
  #isAsync({ core }: Binding): boolean {
    if (core.lifetime !== 'transient' || this.#synchronous.has(core)) return false;
    const { factory, step, table } = core;
    const isAsync =
      [factory?.type, ...(factory?.asks ?? [])].some(
        (each) => each !== undefined && this.#adapter.isAsync(each),
      ) || dependenciesOf(step).some((each) => this.#isAsync(table.bindingOf(each)));
    if (!isAsync) this.#synchronous.add(core);
    return isAsync;
  }

  /** The peer tells tokens by identity, so a plug's own copy of a contract needs a way to the host's registration. */
  #getterOfCopy(contract: Contract): Offer['get'] {
    if (!this.#offers.has(contract))
      this.#offers.set(contract, (caller) => this.#adapter.get(contract, { wait: false, caller }));
    return this.#offers.get(contract)!;
  }

  /** Gives up on what the peer is still preparing after `timeout`, such as an async binding or @postConstruct. */
  #inTime(made: unknown): unknown {
    if (!(made instanceof Pending)) return made;
    const { timeout } = this.#requester!.table.options;
    return new Pending(
      within(timeout, made.promise).then((outcome) => {
        if (outcome === timedOut) throw new Error(`it was not ready after ${timeout} ms.`);
        return made.promise;
      }),
    );
  }
}

/** What plugwell itself would choose from: those that tie for first place or, if they failed, the next in line. */
function winnersFor(token: Token, table: Bindings): readonly Binding[] {
  const { bindings, standby } = table.lookUp(token, 'one');
  const isWorking = ({ core }: Binding): boolean => !core.failure;
  return bindings.some(isWorking) ? bindings : standby.filter(isWorking).slice(0, 1);
}

function promiseOf(result: unknown): unknown {
  if (!(result instanceof Pending)) return result;
  const promise = result.promise.then(({ value }) => value);
  // The peer's synchronous `get` throws and drops the promise, and a failure is reported anyway.
  promise.catch(ignore);
  return promise;
}
