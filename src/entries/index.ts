import { discoverOn } from '../host/discover.js';
import type { Container } from '../live/api.js';
import { nodePlatform } from '../host/node-platform.js';
import type { DiscoverOptions } from '../host/options.js';

export * from '../host/exports.js';

/**
 * Finds the plugs, checks their graph and starts those that have an `onStart`. With no source named, it
 * reads the config file. A plug that fails is left out with a diagnostic; the promise rejects only on a wrong
 * option or config file, or under `strict`.
 */
export function discover(options: DiscoverOptions = {}): Promise<Container> {
  return discoverOn(nodePlatform, options);
}
