import { isContract } from '../../decorators/contract.js';
import type { Provision } from '../catalog/provision.js';
import { preparePlan, startContainer } from '../host/discover.js';
import { nodePlatform } from '../host/node-platform.js';
import type { RpcTarget } from './rpc/messages.js';
import { classifyMembers, invokerOf } from './rpc/proxy.js';
import { invalidOption, type DomainConfig } from './options.js';
import { refOf, type HostService } from './protocol.js';

/** What the host provides to a domain. The instances stay in the host and outlive restarts. */
export interface HostServices {
  readonly descriptions: readonly HostService[];
  readonly targets: readonly RpcTarget[];
  /** Stops the instances that factories made. */
  dispose(): Promise<void>;
}

export async function startServices(config: DomainConfig): Promise<HostServices> {
  const { provide = [], timeout, onDiagnostic } = config;
  provide.forEach(checkProvision);
  const options = { modules: [], provide, timeout, onDiagnostic, strict: true };
  const container = await startContainer(await preparePlan(nodePlatform, options));
  const tokens = new Map(provide.map(({ token }) => [refOf(token, 'isolate()').key, token]));

  const descriptions: HostService[] = [];
  const targets: RpcTarget[] = [];
  for (const each of tokens.values()) {
    const token = refOf(each, 'isolate()');
    for (const instance of container.resolveAll(each).map(Object)) {
      const members = classifyMembers(instance, token.members!);
      descriptions.push({ ...members, token });
      targets.push({ invoke: invokerOf(instance, members) });
    }
  }
  return { descriptions, targets, dispose: () => container.dispose() };
}

function checkProvision({ token, lifetime }: Provision, at: number): void {
  if (lifetime !== 'singleton')
    invalidOption(`provide[${at}] is ${lifetime}, and a domain shares only singletons.`);
  if (isContract(token) && token.members.length > 0) return;
  invalidOption(
    `provide[${at}] needs a contract that lists its "members": they are all that a plug may reach. ` +
      'Put a plain value in "data".',
  );
}
