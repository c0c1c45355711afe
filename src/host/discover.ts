import { TokenRegistry } from '../catalog/token-registry.js';
import type { BaseContainer } from '../container/api.js';
import type { Connect } from '../container/connection.js';
import { Reporter } from '../container/reporter.js';
import { listModules } from '../scan/list-modules.js';
import type { Container } from './api.js';
import type { HostContext } from './context.js';
import { hostMethods, type Features } from './features.js';
import { Host, type PreparedPlan } from './host.js';
import { loadCatalog } from './load-catalog.js';
import { checkDiscoverOptions, defaultTimeout, isLazy, type DiscoverOptions } from './options.js';
import { hostContracts, planFor } from './composition.js';
import type { Platform } from './platform.js';

export type { PreparedPlan } from './host.js';

/** A container whose plan is made, and whose plugs have not started. */
export interface UnstartedContainer {
  readonly container: Container;
  /** If it rejects, nothing is left running. */
  start(): Promise<void>;
}

/** Scan → loader → catalog → plan → container. */
export async function discoverOn(
  platform: Platform,
  features: Features,
  options: DiscoverOptions,
): Promise<Container> {
  const { container, start } = await openOn(platform, features, options);
  await start();
  return container;
}

/** `discoverOn` in two steps, for a framework that has a moment of its own for starting. */
export async function openOn(
  platform: Platform,
  features: Features,
  options: DiscoverOptions,
): Promise<UnstartedContainer> {
  const prepared = await preparePlan(platform, options);
  const configured = prepared.context.options;
  const host = new Host(prepared, isLazy(configured) ? await features.lazy() : undefined);
  return {
    container: Object.assign(host.container, hostMethods(host, features)),
    async start() {
      try {
        await host.container.start();
        if (configured.watch) host.watcher = await features.watch?.(host);
      } catch (error) {
        await host.container.dispose();
        throw error;
      }
    },
  };
}

/** The stages up to the plan. No constructor runs. */
export async function preparePlan(platform: Platform, given: DiscoverOptions): Promise<PreparedPlan> {
  checkDiscoverOptions('discover()', given);
  const configured = await platform.configure(given);
  const context = contextFor(configured, platform);
  const loaded = await loadCatalog(context, listModules(configured.modules ?? []));
  const composition = { loaded, disabled: new Set(configured.disabled), removed: new Set<string>() };
  const plan = await planFor(composition, context);
  return { ...composition, context, plan };
}

/** The last stage alone: a container that is neither lazy nor live. */
export async function startContainer(prepared: PreparedPlan): Promise<BaseContainer> {
  const { container } = new Host(prepared);
  await container.start();
  return container;
}

function contextFor(configured: DiscoverOptions, platform: Platform): HostContext {
  // The container keeps its options, and must not keep the classes of a plug that is removed.
  const { modules: _modules, sources: _texts, ...options } = configured;
  const debug = platform.debugger();
  const tokens = new TokenRegistry();
  const connect = options.adapter?.['~connect'] as Connect | undefined;
  return {
    options,
    debug,
    tokens,
    reporter: new Reporter(options.onDiagnostic, platform.warn),
    channels: platform.channels,
    generate: platform.generate,
    AsyncStorage: platform.AsyncStorage,
    timeout: options.timeout ?? defaultTimeout,
    strict: options.strict ?? false,
    external: connect?.(hostContracts(options), tokens),
    files: platform.openFiles(configured, debug),
  };
}
