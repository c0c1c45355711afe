import type { Token } from '../../decorators/contract.js';
import type { Factories } from '../catalog/definition.js';
import type { Entry } from '../catalog/entry.js';
import type { TokenRegistry } from '../catalog/token-registry.js';
import type { Binding } from '../container/interfaces.js';

export interface PeerTokens {
  /** Whether the host registered the token. */
  has(token: Token): boolean;
  /** Whether the peer has a way to make a class that nothing else provides. */
  makes(token: Token): boolean;
}

/** The keys of the tokens that the peer answers for, among the host's `contracts` and those that the entries name or need. */
export function externalKeysOf(
  entries: readonly Entry[],
  factories: Factories,
  contracts: readonly Token[],
  tokens: TokenRegistry,
  peer: PeerTokens,
): Set<string> {
  const keyOf = (token: Token): string => tokens.refOf(token).key;
  const mentioned = new Set([
    ...contracts,
    ...entries
      .flatMap((entry) => factories.factoryOf(entry) ?? [])
      .flatMap((each) => [...each.contracts, ...each.asks]),
  ]);
  const keys = new Set(
    [...mentioned].flatMap((each) => (each !== undefined && peer.has(each) ? keyOf(each) : [])),
  );

  const taken = new Set([
    ...contracts.map(keyOf),
    ...entries.flatMap((each) => [each.key, ...each.bases, ...each.contracts.map(({ key }) => key)]),
  ]);
  for (const entry of entries) {
    for (const [at, need] of entry.needs.entries()) {
      const token = factories.factoryOf(entry)?.asks[at];
      if (need.kind === 'one' && token !== undefined && !taken.has(need.token.key) && peer.makes(token))
        keys.add(need.token.key);
    }
  }

  // A found class stands for itself, and a provision wins over the peer.
  for (const entry of entries) keys.delete(entry.kind === 'provided' ? entry.contracts[0]!.key : entry.key);
  return keys;
}

/** Whether one of the token's bindings wins over the peer: a provision, or the class that is the token. */
export function isOverridden(token: Token, bindings: readonly Binding[]): boolean {
  return bindings.some(({ core }) => core.entry.kind === 'provided' || core.factory?.type === token);
}
