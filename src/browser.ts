import { PlugError } from '../decorators/plug-error.js';
import type { Channel } from './catalog/trace.js';
import type { Container } from './container/api.js';
import { discoverOn } from './discover.js';
import type { DiscoverOptions } from './options.js';
import type { Platform } from './platform.js';

export * from './api.js';

const unheard: Channel = { hasSubscribers: false, publish: () => {} };

const browserPlatform: Platform = {
  configure: async (options) => options,
  async listFiles({ paths }: DiscoverOptions) {
    if (!paths) return { modules: [], diagnostics: [] };
    throw new PlugError(
      'INVALID_OPTION',
      'discover(): the option "paths" needs Node. Pass "modules" instead.',
    );
  },
  debugger: () => undefined,
  warn: ({ code, message }) => console.warn('%s', `plugwell [${code}] ${message}`),
  channels: { import: unheard, construct: unheard, start: unheard, stop: unheard },
};

/** `discover` where there is no file system. Its types and documentation are those of index.ts. */
export function discover(options: DiscoverOptions = {}): Promise<Container> {
  return discoverOn(browserPlatform, options);
}
