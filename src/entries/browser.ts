import { PlugError } from '../../decorators/plug-error.js';
import type { Channel } from '../catalog/trace.js';
import { discoverOn } from '../host/discover.js';
import type { Container } from '../host/api.js';
import type { DiscoverOptions } from '../host/options.js';
import type { Features } from '../host/features.js';
import type { Platform } from '../host/platform.js';
import type { FileSource } from '../host/file-source.js';
import type { ScanOptions, ScanResult } from '../host/scan.js';

export * from '../host/exports.js';

const unheard: Channel = { hasSubscribers: false, publish: () => {} };

function needsNode(option: string): never {
  throw new PlugError(
    'INVALID_OPTION',
    `The option "${option}" needs Node. In a browser, pass "modules" or "catalog".`,
  );
}

const noFiles: FileSource = {
  watched: [],
  list: async () => ({ modules: [], diagnostics: [] }),
  checkpoint: () => () => {},
  add(sources) {
    for (const name of ['paths', 'packages', 'sources'] as const) if (sources[name]) needsNode(name);
    return { named: [], stale: [] };
  },
  drop: () => {},
  differences: () => [],
  savedAt: () => undefined,
  take: () => [],
  renew: (file) => (file === undefined ? [] : [file]),
};

const browserPlatform: Platform = {
  configure: async (options) => options,
  openFiles: (options) => (noFiles.add(options), options.watch ? needsNode('watch') : noFiles),
  debugger: () => undefined,
  warn: ({ code, message }) => console.warn('%s', `plugwell [${code}] ${message}`),
  channels: { import: unheard, construct: unheard, start: unheard, stop: unheard },
};

const features: Features = {
  lazy: async () => (await import('../lazy/lazy-loader.js')).LazyLoader,
  live: async () => (await import('../live/live-changes.js')).LiveChanges,
};

/** `discover` where there is no file system. Its types and documentation are those of index.ts. */
export function discover(options: DiscoverOptions = {}): Promise<Container> {
  return discoverOn(browserPlatform, features, options);
}

export async function scan<T = unknown>(options: ScanOptions = {}): Promise<ScanResult<T>> {
  return (await import('../host/scan.js')).scanOn(browserPlatform, options);
}
