import { TokenRegistry } from '../catalog/token-registry.js';
import { Reporter } from '../container/reporter.js';
import type { Runtime } from '../container/runtime.js';
import { loadCatalog, type LoadedCatalog, type Host } from './load-catalog.js';
import type { Container } from '../live/api.js';
import { LiveContainer } from '../live/live-container.js';
import { checkDiscoverOptions, defaultTimeout, type DiscoverOptions } from './options.js';
import { makePlan } from '../plan/make-plan.js';
import type { Plan } from '../plan/plan.js';
import type { Platform } from './platform.js';
import { listModules } from '../scan/list-modules.js';
import { hostContracts, planOptionsFor } from './plan-options.js';

/** All that is known before any constructor runs. */
export interface PreparedPlan {
  readonly host: Host;
  readonly loaded: LoadedCatalog;
  readonly plan: Plan;
}

/** Sources → catalog → plan → container → adapter. */
export async function discoverOn(platform: Platform, options: DiscoverOptions): Promise<Container> {
  return startContainer(await preparePlan(platform, options));
}

export async function preparePlan(platform: Platform, given: DiscoverOptions): Promise<PreparedPlan> {
  checkDiscoverOptions('discover()', given);
  const configured = await platform.configure(given);
  // The container keeps its options, and must not keep the classes of a plug that is removed.
  const { modules = [], sources: _texts, ...options } = configured;
  const debug = platform.debugger();
  const host = {
    options,
    platform,
    debug,
    runtime: await runtimeFor(options, platform),
    files: platform.openFiles(configured, debug),
  };

  const loaded = await loadCatalog(host, listModules(modules));
  const catalog = loaded.catalog();
  const plan = makePlan(catalog, await planOptionsFor(catalog, options, host.runtime));
  return { host, loaded, plan };
}

export async function startContainer({ host, loaded, plan }: PreparedPlan): Promise<Container> {
  const container = new LiveContainer(plan, host, loaded);
  await container.start();
  return container as unknown as Container;
}

async function runtimeFor(options: DiscoverOptions, platform: Platform): Promise<Runtime> {
  return {
    linker: new TokenRegistry(),
    reporter: new Reporter(options.onDiagnostic, platform.warn),
    channels: platform.channels,
    generate: platform.generate,
    timeout: options.timeout ?? defaultTimeout,
    strict: options.strict ?? false,
    peer:
      options.adapter &&
      new (await import('../container/peer-link.js')).PeerLink(options.adapter, hostContracts(options)),
    owners: new Set(),
    onDemand: undefined,
    isDisposed: false,
  };
}
