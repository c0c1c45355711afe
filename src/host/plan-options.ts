import type { Token } from '../../decorators/contract.js';
import type { Catalog, Entry, TokenRef } from '../catalog/entry.js';
import type { Runtime } from '../container/runtime.js';
import type { DiscoverOptions } from './options.js';
import type { PlanOptions } from '../plan/plan.js';
import { isRelease, releasesOnly } from '../plan/releases.js';

/** What the host says about a catalog, as the plan takes it. */
export async function planOptionsFor(
  { entries }: Catalog,
  options: DiscoverOptions,
  { linker, peer }: Runtime,
  disabled: Iterable<string> = options.disabled ?? [],
): Promise<PlanOptions> {
  const contracts = hostContracts(options).map((each) => linker.refOf(each));
  return {
    contracts,
    disabled: new Set(disabled),
    hosted: peer?.hostedKeys(entries, linker) ?? new Set(),
    versions: needsSemver(entries) ? (await import('../plan/versions.js')).versions : releasesOnly,
  };
}

/** The tokens of which the host has shown its own copy. A later one wins. */
export function hostContracts({ provide = [], conventions = [], contracts = [] }: DiscoverOptions): Token[] {
  return [...provide.map((each) => each.token), ...conventions.map((each) => each.contract), ...contracts];
}

/** Whether there is a range, a pre-release of a contract, or an id of which the higher version must win. */
function needsSemver(entries: readonly Entry[]): boolean {
  const isUnusual = ({ version }: TokenRef): boolean => version !== undefined && !isRelease(version);
  const versioned = entries.filter((each) => each.version !== undefined);
  return (
    new Set(versioned.map((each) => each.id)).size < versioned.length ||
    entries.some(
      ({ requires, contracts, needs }) =>
        requires ||
        contracts.some(isUnusual) ||
        needs.some((need) => 'token' in need && isUnusual(need.token)),
    )
  );
}
