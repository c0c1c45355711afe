import type { Diagnostic } from '../../decorators/plug-error.js';
import { nodePlatform } from '../host/node-platform.js';
import { lookupOf } from '../loader/resolver.js';
import { fromRoot, realPathOf, toAbsolute } from '../files/paths.js';
import { findFiles } from '../scan/find-files.js';
import type { DomainConfig } from './options.js';
import { refOf, type GuestSetup } from './protocol.js';
import type { HostServices } from './services.js';

/** What a guest starts with. It leaves out the plugs and files that `quarantined` has diagnostics for. */
export function guestSetup(
  config: DomainConfig,
  services: HostServices,
  quarantined: readonly Diagnostic[],
): GuestSetup {
  const { root, shared, disabled = [], prefer, settings, strict, timeout, memoryMb, data = {} } = config;
  const quarantinedFiles = new Set(quarantined.flatMap(({ id, file }) => (id === undefined ? file : [])));
  const found = findFiles(root, config, nodePlatform.debugger());
  const realRoot = realPathOf(root);
  const sources = Object.entries(config.sources ?? {}).filter(
    ([name]) => !quarantinedFiles.has(fromRoot(realRoot, toAbsolute(name, realRoot))),
  );
  return {
    options: {
      root,
      shared,
      searchPaths: lookupOf(root, config).searchPaths,
      sources: Object.fromEntries(sources),
      disabled: [...disabled, ...quarantined.flatMap(({ id }) => id ?? [])],
      prefer,
      settings,
      strict,
      timeout,
    },
    scan: { ...found, files: found.files.filter(({ file }) => !quarantinedFiles.has(file)) },
    contracts: (config.contracts ?? []).map((each) => refOf(each, 'isolate(): "contracts"')),
    conventions: (config.conventions ?? []).map(({ contract, lifetime }) => ({
      token: refOf(contract!, 'isolate(): "conventions"'),
      lifetime,
    })),
    services: services.descriptions,
    data,
    heartbeatInterval: Math.max(Math.min(timeout / 8, 250), 10),
    memoryMb,
  };
}
