import { toAdapter } from '../adapters/bridge.js';
import type { Adapter } from '../container/connection.js';
import { Inversify6Registry, isInversify6 } from '../adapters/inversify/registry-6.js';
import { isInversify7 } from '../adapters/inversify/internals-7.js';
import { Inversify7Registry } from '../adapters/inversify/registry-7.js';
import { PeerAdapter } from '../adapters/peer-adapter.js';
import { notAContainer } from '../adapters/registry.js';

/** inversify's `Container`, by its shape, so that these types need no inversify. */
interface InversifyContainer {
  bind(token: never): unknown;
  get(token: never): unknown;
  getAll(token: never): unknown[];
}

/**
 * For the option `adapter`: binds the plugs in an inversify container, and lets them inject what is bound
 * there. Throws `INVALID_OPTION` for anything but a container of inversify 6, 7 or 8.
 */
export function inversifyAdapter(container: InversifyContainer): Adapter {
  if (isInversify6(container)) return toAdapter(new PeerAdapter(new Inversify6Registry(container)));
  if (isInversify7(container)) return toAdapter(new PeerAdapter(new Inversify7Registry(container)));
  throw notAContainer('inversifyAdapter', 'inversify 6.1.6, 7.10 or 8');
}
