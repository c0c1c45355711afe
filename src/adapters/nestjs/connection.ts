import type { Class, Token } from '../../../decorators/contract.js';
import { declaresDependencies } from '../../catalog/class-dependencies.js';
import type { Factories } from '../../catalog/definition.js';
import type { Construction } from '../../catalog/read-class.js';
import type { Entry } from '../../catalog/entry.js';
import type { TokenRegistry } from '../../catalog/token-registry.js';
import type { Connection } from '../../container/connection.js';
import type { Binding, Bindings, Requester } from '../../container/interfaces.js';
import { whenAll } from '../../container/pending.js';
import { externalKeysOf, isOverridden } from '../external-keys.js';
import { constructionByNestDecorators } from './injections.js';
import type { NestProvider, NestProviders } from './providers.js';

/** Lets plugs inject Nest's providers. plugwell builds every plug itself, unless Nest has a provider for its class. */
export class NestConnection implements Connection {
  /** The table that serves. It is another after each live change, and none before the start and after the stop. */
  table: Bindings | undefined;
  readonly #providers: NestProviders;
  readonly #contracts: readonly Token[];
  readonly #tokens: TokenRegistry;
  /** The providers of classes that were also found, and that are listed as plugs. */
  readonly #found = new WeakSet<NestProvider>();
  #implementedByMethods = new Set<string>();
  #mayWait: boolean = false;

  constructor(providers: NestProviders, contracts: readonly Token[], tokens: TokenRegistry) {
    this.#providers = providers;
    this.#contracts = contracts;
    this.#tokens = tokens;
  }

  constructionOf(cls: Class): Construction | undefined {
    const providers = this.#providers;
    const own = providers.of(cls).length > 0 ? providers.of(cls) : providers.building(cls);
    if (own.length === 0) return declaresDependencies(cls) ? undefined : constructionByNestDecorators(cls);
    for (const each of own) this.#found.add(each);
    return {
      maker: 'host',
      dependencies: [],
      siteOf: () => 'a parameter that Nest injects',
      create: () => providers.instanceOf(providers.oneOf(own), this.#mayWait),
    };
  }

  externalKeys(entries: readonly Entry[], factories: Factories): Set<string> {
    this.#implementedByMethods = new Set(
      entries.flatMap(({ method, contracts }) => (method ? contracts.map(({ key }) => key) : [])),
    );
    return externalKeysOf(entries, factories, this.#contracts, this.#tokens, {
      has: (token) => this.#providers.of(token).length > 0,
      makes: () => false,
    });
  }

  /** Whether the token's plugs are methods. */
  isCallable(token: Token): boolean {
    return this.#implementedByMethods.has(this.#tokens.refOf(token).key);
  }

  answers(token: Token, bindings: readonly Binding[]): boolean {
    return this.#providers.of(token).length > 0 && !isOverridden(token, bindings);
  }

  get(token: Token, wait: boolean): unknown {
    const providers = this.#providers;
    return providers.instanceOf(providers.oneOf(providers.of(token)), wait);
  }

  getAll(token: Token, wait: boolean): unknown {
    const providers = this.#providers.of(token).filter((each) => !this.#found.has(each));
    return whenAll(
      providers.map((each) => this.#providers.instanceOf(each, wait)),
      (instances) => instances,
    );
  }

  construct(_requester: Requester, create: () => unknown, wait: boolean): unknown {
    this.#mayWait = wait;
    return create();
  }

  publish({ table }: Requester): void {
    this.table = table;
  }

  invalidate(): void {}

  close(): void {
    this.table = undefined;
  }
}
