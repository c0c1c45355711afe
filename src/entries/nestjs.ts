import type { DynamicModule, FactoryProvider } from '@nestjs/common';
import { aToken, type Token } from '../../decorators/contract.js';
import { aFunction, anArray, arrayOf, check, checkOptions } from '../../decorators/rules.js';
import { plugModule } from '../adapters/nestjs/module.js';
import type { Container } from '../host/api.js';
import { openOn } from '../host/discover.js';
import type { Features } from '../host/features.js';
import { nodePlatform } from '../host/node-platform.js';
import { checkDiscoverOptions, type DiscoverOptions } from '../host/options.js';

export { allOf } from '../adapters/nestjs/all-of.js';

const features: Features = {
  lazy: async () => (await import('../lazy/lazy-loader.js')).LazyLoader,
  live: async () => (await import('../live/live-changes.js')).LiveChanges,
  watch: async (host) => (await import('../live/file-watcher.js')).watchFiles(host),
};

type ModuleOptions = Omit<DiscoverOptions, 'adapter'>;

interface AsyncModuleOptions extends Pick<DynamicModule, 'imports'>, Pick<FactoryProvider, 'inject'> {
  /** The tokens that Nest's classes inject. Nest must know them before it calls `useFactory`. */
  readonly contracts?: readonly Token[];
  useFactory(
    ...injected: never[]
  ): Omit<ModuleOptions, 'contracts'> | Promise<Omit<ModuleOptions, 'contracts'>>;
}

/** Nest's token for plugwell's container, and its type. */
export type PlugwellContainer = Container;
export const PlugwellContainer = class PlugwellContainer {} as unknown as abstract new () => Container;

/**
 * A global module whose plugs inject Nest's providers. Nest's classes inject each token in `contracts`, its
 * `allOf` and `PlugwellContainer`. Plugs start after the last `onModuleInit`, and stop before the first
 * `onModuleDestroy`.
 */
export class PlugwellModule {
  /** Takes the options of `discover`. Throws `INVALID_OPTION` on a wrong one. */
  static forRoot(options: ModuleOptions = {}): DynamicModule {
    checkDiscoverOptions('PlugwellModule.forRoot()', options);
    return this.forRootAsync({ contracts: options.contracts, useFactory: () => options });
  }

  /** Takes the options from a factory, which may inject providers and return a promise. */
  static forRootAsync(options: AsyncModuleOptions): DynamicModule {
    const place = 'PlugwellModule.forRootAsync()';
    checkOptions(place, options, {
      imports: anArray,
      inject: anArray,
      useFactory: aFunction,
      contracts: arrayOf(aToken),
    });
    check(`${place}: the option "useFactory"`, options.useFactory, aFunction);
    const { imports, inject, useFactory, contracts = [] } = options;
    return plugModule({
      module: this,
      imports,
      factory: { inject, useFactory: useFactory as (...injected: unknown[]) => ModuleOptions },
      contracts,
      containerToken: PlugwellContainer,
      open: (given) => openOn(nodePlatform, features, given),
    });
  }
}
