import type { Token } from '../decorators/contract.js';
import type { Catalog, Entry, TokenRef } from './catalog/entry.js';
import type { Runtime } from './container/runtime.js';
import type { DiscoverOptions } from './options.js';
import type { Terms, Versions } from './plan/plan.js';

/** What the host says about a catalog, as the plan takes it. */
export async function termsFor(
  { entries }: Catalog,
  options: DiscoverOptions,
  { linker, peer }: Runtime,
  disabled: Iterable<string> = options.disabled ?? [],
): Promise<Terms> {
  const contracts = hostContracts(options).map((each) => linker.refOf(each));
  return {
    contracts,
    disabled: new Set(disabled),
    hosted: peer?.hostedKeys(entries, linker) ?? new Set(),
    versions: mayCompareVersions(entries, contracts)
      ? (await import('./plan/versions.js')).versions
      : equalOnly,
  };
}

/** The tokens of which the host has shown its own copy. A later one wins. */
export function hostContracts({ provide = [], conventions = [], contracts = [] }: DiscoverOptions): Token[] {
  return [...provide.map((each) => each.token), ...conventions.map((each) => each.contract), ...contracts];
}

const equalOnly: Versions = { satisfies: (version, range) => range === `^${version}`, compare: () => 0 };

/** Whether semver is worth loading. A contract that the host has not shown may yet come to `resolveAll` in any version. */
function mayCompareVersions(entries: readonly Entry[], contracts: readonly TokenRef[]): boolean {
  const hostVersions = new Map(contracts.map((each) => [each.key, each.version]));
  const mayDiffer = ({ key, version }: TokenRef): boolean =>
    version !== undefined && hostVersions.get(key) !== version;
  const ids = new Set(entries.map((each) => each.id));
  return (
    ids.size < entries.length ||
    entries.some(
      ({ requires, contracts: named, needs }) =>
        requires || named.some(mayDiffer) || needs.some((need) => 'token' in need && mayDiffer(need.token)),
    )
  );
}
