import { ModuleRef, type ModulesContainer } from '@nestjs/core';
import { isContract, type Class, type Token } from '../../../decorators/contract.js';
import { append } from '../../catalog/lists.js';
import { Pending } from '../../container/pending.js';

export type NestModule = NonNullable<ReturnType<ModulesContainer['get']>>;

/** Nest's record of one provider in one module. */
export type NestProvider = NonNullable<ReturnType<NestModule['providers']['get']>>;

/** The providers of every module of one application, without those that stand for plugs. */
export class NestProviders {
  readonly #modules: ModulesContainer;
  readonly #home: NestModule;
  readonly #isOurs: (provider: NestProvider) => boolean;
  #byToken = new Map<unknown, NestProvider[]>();
  /** A plug may bring its own copy of a contract. */
  #byContractId = new Map<string, NestProvider[]>();
  #byClass = new Map<unknown, NestProvider[]>();
  #indexedModules: number = 0;

  constructor(modules: ModulesContainer, home: NestModule, isOurs: (provider: NestProvider) => boolean) {
    this.#modules = modules;
    this.#home = home;
    this.#isOurs = isOurs;
  }

  of(token: Token): readonly NestProvider[] {
    this.#index();
    return (isContract(token) ? this.#byContractId.get(token.id) : this.#byToken.get(token)) ?? [];
  }

  /** The providers that build the class, under any token. */
  building(cls: Class): readonly NestProvider[] {
    this.#index();
    return this.#byClass.get(cls) ?? [];
  }

  /** Modules may keep providers of one token to themselves, so of several, only an exported one is meant. */
  oneOf(providers: readonly NestProvider[]): NestProvider {
    // Every module has some providers of its own, such as `ModuleRef`.
    const own = providers.find(({ host }) => host === this.#home);
    const exported = providers.filter(({ host, token }) => host?.exports.has(token));
    const [first, ...others] = own ? [own] : exported.length > 0 ? exported : providers;
    if (others.every(({ instance }) => instance === first!.instance)) return first!;
    const names = [first!, ...others].map(({ host }) => host?.name).join(' and ');
    throw new Error(`${names} each provide ${nameOf(first!)}. Export it from exactly one module`);
  }

  /** The provider's instance or, for a transient, a `Pending` for a new one. */
  instanceOf(provider: NestProvider, wait: boolean): unknown {
    const name = nameOf(provider);
    if (!provider.isDependencyTreeStatic())
      throw new Error(
        `Nest's ${name} is request-scoped. Pass it to the plug as an argument, or through createScope()`,
      );
    if (provider.isTransient) {
      if (!wait) throw new Error(`Nest builds the transient ${name} asynchronously. Use resolveAsync`);
      const moduleRef = provider.host!.getProviderByKey<ModuleRef>(ModuleRef).instance;
      return Pending.of(moduleRef.resolve(provider.token));
    }
    // Until then, Nest holds an empty object of that class.
    if (provider.metatype && provider.initTime === undefined)
      throw new Error(
        `Nest has not built ${name} yet. Use plugs in a hook or a method, not in a constructor`,
      );
    return provider.instance;
  }

  /** Modules can be loaded lazily, after start-up. */
  #index(): void {
    if (this.#indexedModules === this.#modules.size) return;
    this.#indexedModules = this.#modules.size;
    [this.#byToken, this.#byContractId, this.#byClass] = [new Map(), new Map(), new Map()];
    for (const { providers } of this.#modules.values()) {
      for (const [token, provider] of providers) {
        if (this.#isOurs(provider)) continue;
        if (isContract(token)) append(this.#byContractId, token.id, provider);
        else append(this.#byToken, token, provider);
        if (provider.metatype) append(this.#byClass, provider.metatype, provider);
      }
    }
  }
}

function nameOf({ token }: NestProvider): string {
  return typeof token === 'function' ? token.name : String(token);
}
