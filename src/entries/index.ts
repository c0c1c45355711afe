import { discoverOn } from '../host/discover.js';
import type { Container } from '../host/api.js';
import type { Features } from '../host/features.js';
import { nodePlatform } from '../host/node-platform.js';
import type { DiscoverOptions } from '../host/options.js';
import { scanOn, type ScanOptions, type ScanResult } from '../host/scan.js';

export * from '../host/exports.js';

const features: Features = {
  lazy: async () => (await import('../lazy/lazy-loader.js')).LazyLoader,
  live: async () => (await import('../live/live-changes.js')).LiveChanges,
  watch: async (host) => (await import('../live/file-watcher.js')).watchFiles(host),
};

/**
 * Finds the plugs, checks their graph and starts those that have an `onStart`. With no source named, it
 * reads the config file. A plug that fails is left out with a diagnostic; the promise rejects only on a wrong
 * option or config file, or under `strict`.
 */
export function discover(options: DiscoverOptions = {}): Promise<Container> {
  return discoverOn(nodePlatform, features, options);
}

/**
 * Imports what the sources name and lists every exported class, marked or not, for the host to bind in a
 * container of its own. It builds nothing. A file that fails gets a diagnostic; the promise rejects only on a
 * wrong option or config file, or under `strict`.
 */
export function scan<T = unknown>(options: ScanOptions = {}): Promise<ScanResult<T>> {
  return scanOn(nodePlatform, options);
}
