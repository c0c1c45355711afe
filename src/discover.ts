import { Linker } from './catalog/linker.js';
import type { Container } from './container/api.js';
import { PeerLink } from './container/peer-link.js';
import { Reporter } from './container/reporter.js';
import type { Runtime } from './container/runtime.js';
import { gatherCatalog } from './gather-catalog.js';
import { LiveContainer } from './live/live-container.js';
import { checkDiscoverOptions, defaultTimeout, type DiscoverOptions } from './options.js';
import { makePlan } from './plan/make-plan.js';
import type { Platform } from './platform.js';
import { hostContracts, termsFor } from './terms.js';

/** Sources → catalog → plan → container → adapter. */
export async function discoverOn(platform: Platform, given: DiscoverOptions): Promise<Container> {
  checkDiscoverOptions('discover()', given);
  const options = await platform.configure(given);
  const runtime = runtimeFor(options, platform);

  const gathered = await gatherCatalog(options, runtime, platform);
  const catalog = gathered.catalog();
  const plan = makePlan(catalog, await termsFor(catalog, options, runtime));
  const container = new LiveContainer(plan, runtime, gathered, options);
  await container.start();
  return container as unknown as Container;
}

function runtimeFor(options: DiscoverOptions, platform: Platform): Runtime {
  return {
    linker: new Linker(),
    reporter: new Reporter(options.onDiagnostic, platform.warn),
    channels: platform.channels,
    timeout: options.timeout ?? defaultTimeout,
    strict: options.strict ?? false,
    peer: options.adapter && new PeerLink(options.adapter, hostContracts(options)),
    owners: new Set(),
    onDemand: undefined,
    isDisposed: false,
  };
}
