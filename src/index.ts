import { discoverOn } from './discover.js';
import type { Container } from './live/api.js';
import { nodePlatform } from './node-platform.js';
import type { DiscoverOptions } from './options.js';

export * from './api.js';

/**
 * Finds the plugs, checks their graph and starts those that have an `onStart`. With no source named, it
 * reads the config file. A plug that fails is left out with a diagnostic; the promise rejects only on a wrong
 * option or config file, or under `strict`.
 */
export function discover(options: DiscoverOptions = {}): Promise<Container> {
  return discoverOn(nodePlatform, options);
}
