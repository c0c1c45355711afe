import { Linker } from './catalog/linker.js';
import { Reporter } from './container/reporter.js';
import type { Runtime } from './container/runtime.js';
import { gather, type Gathered, type Host } from './gather.js';
import type { Container } from './live/api.js';
import { LiveContainer } from './live/live-container.js';
import { checkDiscoverOptions, defaultTimeout, type DiscoverOptions } from './options.js';
import { makePlan } from './plan/make-plan.js';
import type { Plan } from './plan/plan.js';
import type { Platform } from './platform.js';
import { listModules } from './sources/list-modules.js';
import { hostContracts, termsFor } from './terms.js';

/** All that is known before any constructor runs. */
export interface Survey {
  readonly host: Host;
  readonly gathered: Gathered;
  readonly plan: Plan;
}

/** Sources → catalog → plan → container → adapter. */
export async function discoverOn(platform: Platform, options: DiscoverOptions): Promise<Container> {
  return open(await survey(platform, options));
}

export async function survey(platform: Platform, given: DiscoverOptions): Promise<Survey> {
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

  const gathered = await gather(host, listModules(modules));
  const catalog = gathered.catalog();
  const plan = makePlan(catalog, await termsFor(catalog, options, host.runtime));
  return { host, gathered, plan };
}

export async function open({ host, gathered, plan }: Survey): Promise<Container> {
  const container = new LiveContainer(plan, host, gathered);
  await container.start();
  return container as unknown as Container;
}

async function runtimeFor(options: DiscoverOptions, platform: Platform): Promise<Runtime> {
  return {
    linker: new Linker(),
    reporter: new Reporter(options.onDiagnostic, platform.warn),
    channels: platform.channels,
    generate: platform.generate,
    timeout: options.timeout ?? defaultTimeout,
    strict: options.strict ?? false,
    peer:
      options.adapter &&
      new (await import('./container/peer-link.js')).PeerLink(options.adapter, hostContracts(options)),
    owners: new Set(),
    onDemand: undefined,
    isDisposed: false,
  };
}
