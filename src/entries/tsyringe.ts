import { toAdapter } from '../adapters/bridge.js';
import type { Adapter } from '../container/connection.js';
import { PeerAdapter } from '../adapters/peer-adapter.js';
import { TsyringeRegistry } from '../adapters/tsyringe/registry.js';

/** tsyringe's `DependencyContainer`, by its shape, so that these types need no tsyringe. */
interface TsyringeContainer {
  resolve(token: never): unknown;
  resolveAll(token: never): unknown[];
  isRegistered(token: never): boolean;
}

/**
 * For the option `adapter`: puts the plugs into a tsyringe container, and lets them inject what is registered
 * there. Throws `INVALID_OPTION` for anything but a container of tsyringe 4.
 */
export function tsyringeAdapter(container: TsyringeContainer): Adapter {
  return toAdapter(new PeerAdapter(new TsyringeRegistry(container)));
}
