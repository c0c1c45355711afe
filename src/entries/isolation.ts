import type { Domain } from '../isolation/api.js';
import { PlugDomain } from '../isolation/domain.js';
import { settle, type IsolateOptions } from '../isolation/options.js';

export type { Domain, Remote } from '../isolation/api.js';
export { transfer } from '../isolation/rpc/serialization.js';
export type { AutoRestart, IsolateOptions, Permissions } from '../isolation/options.js';

/**
 * Finds, checks and starts plugs in a worker or a child process, so that none of their code runs in the host.
 * A plug that fails, even by looping or exiting, is left out with a diagnostic. The promise rejects on a wrong
 * option, on a restriction that cannot be enforced, or under `strict`.
 */
export async function isolate(options: IsolateOptions): Promise<Domain> {
  return (await PlugDomain.open(settle(options))) as unknown as Domain;
}
