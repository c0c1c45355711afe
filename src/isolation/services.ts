import { isContract } from '../../decorators/contract.js';
import type { Provision } from '../catalog/provision.js';
import { preparePlan, startContainer } from '../host/discover.js';
import { nodePlatform } from '../host/node-platform.js';
import type { Target } from './rpc/endpoint.js';
import { shapeOf, targetOf } from './rpc/proxy.js';
import { refuse, type Charter } from './options.js';
import { refOf, type Service } from './protocol.js';

/** What the host provides to a domain. It stays in the host, and lasts through restarts. */
export interface Services {
  readonly shapes: readonly Service[];
  readonly targets: readonly Target[];
  /** Stops what factories made. */
  dispose(): Promise<void>;
}

export async function openServices({ provide = [], timeout, onDiagnostic }: Charter): Promise<Services> {
  provide.forEach(checkProvision);
  const prepared = await preparePlan(nodePlatform, {
    modules: [],
    provide,
    timeout,
    onDiagnostic,
    strict: true,
  });
  const container = await startContainer(prepared);
  const tokens = new Map(provide.map(({ token }) => [refOf(token, 'isolate()').key, token]));

  const shapes: Service[] = [];
  const targets: Target[] = [];
  for (const each of tokens.values()) {
    const token = refOf(each, 'isolate()');
    for (const instance of container.resolveAll(each).map(Object)) {
      const shape = shapeOf(instance, token.members!);
      shapes.push({ ...shape, token });
      targets.push(targetOf(instance, shape));
    }
  }
  return { shapes, targets, dispose: () => container.dispose() };
}

function checkProvision({ token, lifetime }: Provision, at: number): void {
  if (lifetime !== 'singleton') refuse(`provide[${at}] is ${lifetime}, and a domain shares only singletons.`);
  if (isContract(token) && token.members.length > 0) return;
  refuse(
    `provide[${at}] needs a contract that lists its "members": they are all that a plug may reach. ` +
      'Put a plain value in "data".',
  );
}
