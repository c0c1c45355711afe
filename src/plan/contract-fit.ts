import type { Finding } from '../catalog/diagnostic.js';
import { keysOf, type Entry, type TokenRef } from '../catalog/entry.js';
import type { Versions } from './plan.js';

/** Why `entry` is no implementation of the contract as the host knows it. */
export function mismatch(entry: Entry, host: TokenRef, versions: Versions): Finding | undefined {
  const built = entry.contracts.find((each) => each.key === host.key || shareAKey(each, host));
  return built && (versionMismatch(built, host, versions) ?? memberMismatch(entry, host));
}

function shareAKey(a: TokenRef, b: TokenRef): boolean {
  return keysOf(a).some((key) => keysOf(b).includes(key));
}

export function versionMismatch(built: TokenRef, host: TokenRef, versions: Versions): Finding | undefined {
  if (!built.version || !host.version || built.version === host.version) return undefined;
  if (versions.satisfies(host.version, `^${built.version}`)) return undefined;
  return {
    code: 'VERSION_MISMATCH',
    problem: `it was built against ${built.name} ${built.version}, and the host has ${host.version}.`,
    cure: `Rebuild it against ${host.version}, or run it in a host whose version satisfies ^${built.version}.`,
  };
}

export function memberMismatch(entry: Entry, contract: TokenRef): Finding | undefined {
  const missing = contract.members?.filter(
    (name) => !entry.members.includes(name) && !entry.fields?.includes(name),
  );
  return missing?.length && entry.kind !== 'provided' ? lacks(missing, contract) : undefined;
}

export function lacks(missing: readonly string[], contract: TokenRef): Finding {
  return {
    code: 'CONTRACT_MISMATCH',
    problem: `it lacks ${missing.join(', ')}, which ${contract.name} requires.`,
    cure: `Add ${missing.length > 1 ? 'these members' : 'this member'} to the class, or do not name that contract.`,
  };
}
