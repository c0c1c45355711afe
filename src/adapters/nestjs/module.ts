import type {
  DynamicModule,
  FactoryProvider,
  OnModuleDestroy,
  OnModuleInit,
  Provider,
  Type,
} from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import type { Token } from '../../../decorators/contract.js';
import { PlugError } from '../../../decorators/plug-error.js';
import { anObject, check } from '../../../decorators/rules.js';
import type { BaseContainer } from '../../container/api.js';
import type { Adapter, Connect } from '../../container/connection.js';
import { allOf } from './all-of.js';
import { NestConnection } from './connection.js';
import { forwarder } from './forwarder.js';
import { NestProviders } from './providers.js';

/** The options of `discover` that this module sets. */
interface Options {
  readonly contracts?: readonly Token[];
  readonly adapter?: Adapter;
}

interface Unstarted {
  readonly container: BaseContainer;
  start(): Promise<void>;
}

export interface ModuleDefinition {
  readonly module: Type;
  readonly imports?: DynamicModule['imports'];
  /** Gives the options. */
  readonly factory: Pick<FactoryProvider<Options>, 'useFactory' | 'inject'>;
  /** The tokens that Nest's classes inject. */
  readonly contracts: readonly Token[];
  /** Nest's token for the container. */
  readonly containerToken: Token;
  /** Finds the plugs and makes their plan. */
  open(options: Options): Promise<Unstarted>;
}

/** The plugs of one application. Nest calls its hooks. */
class Plugs implements OnModuleInit, OnModuleDestroy {
  readonly container: BaseContainer;
  readonly #start: () => Promise<void>;
  readonly #connection: NestConnection;

  constructor({ container, start }: Unstarted, connection: NestConnection) {
    this.container = container;
    this.#start = start;
    this.#connection = connection;
  }

  onModuleInit(): Promise<void> {
    return this.#start();
  }

  onModuleDestroy(): Promise<void> {
    return this.container.dispose();
  }

  one(token: Token): object {
    const prototype: object = typeof token === 'function' ? token.prototype : Object.prototype;
    const blank: object = this.#connection.isCallable(token) ? (): void => {} : Object.create(prototype);
    return this.#forward(blank, () => this.container.resolve(token) as object);
  }

  all(token: Token): object {
    return this.#forward([], () => this.container.resolveAll(token));
  }

  /** The instance is kept until the next change, so that a transient does not lose its state between two uses. */
  #forward(blank: object, resolve: () => object): object {
    const connection = this.#connection;
    const byTable = new WeakMap<object, object>();
    const current = (): object => {
      const { table } = connection;
      if (!table) return resolve();
      if (!byTable.has(table)) byTable.set(table, resolve());
      return byTable.get(table)!;
    };
    return forwarder(blank, { current, isStarted: () => connection.table !== undefined });
  }
}

/** A global module. Each application that imports it gets a container of its own. */
export function plugModule({
  module,
  imports,
  factory,
  contracts,
  containerToken,
  open,
}: ModuleDefinition): DynamicModule {
  const optionsToken = Symbol('plugwell options');
  const forwarders = contracts.flatMap((token): FactoryProvider[] => [
    { provide: token, inject: [Plugs], useFactory: (plugs: Plugs) => plugs.one(token) },
    { provide: allOf(token), inject: [Plugs], useFactory: (plugs: Plugs) => plugs.all(token) },
  ]);
  // `overrideProvider` replaces the factory, and plugs then get the replacement too.
  const factories = new Set<unknown>(forwarders.map((each) => each.useFactory));

  async function openPlugs(options: Options, modules: ModulesContainer): Promise<Plugs> {
    checkOptions(options, contracts);
    const home = [...modules.values()].find((each) => each.hasProvider(optionsToken))!;
    // Nest initialises the farthest modules first and destroys them last, and counts a global one as the farthest.
    // Plugs may inject from any module, so this one must come after even the root, whose distance is 1.
    home.distance = 0;

    const providers = new NestProviders(modules, home, ({ metatype }) => factories.has(metatype));
    let connection: NestConnection | undefined;
    const connect: Connect = (known, tokens) => (connection = new NestConnection(providers, known, tokens));
    const opened = await open({
      ...options,
      ...(contracts.length > 0 && { contracts }),
      adapter: { '~connect': connect },
    });
    return new Plugs(opened, connection!);
  }

  const exported: Provider[] = [
    { provide: containerToken, inject: [Plugs], useFactory: (plugs: Plugs) => plugs.container },
    ...forwarders,
  ];
  return {
    module,
    global: true,
    imports: imports ?? [],
    providers: [
      { provide: optionsToken, ...factory },
      { provide: Plugs, inject: [optionsToken, ModulesContainer], useFactory: openPlugs },
      ...exported,
    ],
    exports: exported,
  };
}

function checkOptions(options: Options, contracts: readonly Token[]): void {
  check('PlugwellModule: the options', options, anObject);
  if (options.adapter)
    throw new PlugError(
      'INVALID_OPTION',
      'PlugwellModule is itself the adapter, to Nest. Remove the option "adapter".',
    );
  if (options.contracts && options.contracts !== contracts) {
    throw new PlugError(
      'INVALID_OPTION',
      'PlugwellModule.forRootAsync(): Nest must know "contracts" before it calls useFactory. Pass them beside useFactory.',
    );
  }
}
