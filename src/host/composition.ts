import type { Token } from '../../decorators/contract.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { diagnose, quote } from '../catalog/diagnostic.js';
import { tokenOf, type Entry, type Need, type TokenRef } from '../catalog/entry.js';
import { isAmong, unknownId } from '../plan/admission.js';
import { makePlan } from '../plan/make-plan.js';
import type { Plan } from '../plan/plan.js';
import { isRelease, releasesOnly } from '../plan/releases.js';
import type { HostContext } from './context.js';
import type { LoadedCatalog } from './loaded-catalog.js';
import type { DiscoverOptions } from './options.js';

/** All that a plan is made from, beside the host's options. A live change makes a new one. */
export interface Composition {
  readonly loaded: LoadedCatalog;
  readonly disabled: ReadonlySet<string>;
  /** The ids of removed plugs whose module is still loaded for the sake of others. */
  readonly removed: ReadonlySet<string>;
}

export async function planFor(
  { loaded, disabled, removed }: Composition,
  { options, tokens, external }: HostContext,
  make: typeof makePlan = makePlan,
): Promise<Plan> {
  const entries =
    removed.size > 0 ? loaded.entries.filter((each) => !isAmong(removed, each)) : loaded.entries;
  const catalog = { entries, diagnostics: [...loaded.diagnostics, ...unusedSettings(loaded)] };
  return make(catalog, {
    contracts: hostContracts(options).map((each) => tokens.refOf(each)),
    disabled,
    prefer: options.prefer,
    external: external?.externalKeys(entries, loaded) ?? new Set(),
    versions: needsSemver(entries) ? (await import('../plan/versions.js')).versions : releasesOnly,
  });
}

/** The tokens of which the host has shown its own copy. A later one wins. */
export function hostContracts({ provide = [], conventions = [], contracts = [] }: DiscoverOptions): Token[] {
  return [
    ...provide.map((each) => each.token),
    ...conventions.flatMap((each) => each.contract ?? []),
    ...contracts,
  ];
}

const isUnusual = (token: TokenRef | undefined): boolean =>
  token?.version !== undefined && !isRelease(token.version);
const namesUnusual = (need: Need): boolean => isUnusual(tokenOf(need));

/** Whether there is a range, a pre-release of a contract, or an id of which the higher version must win. */
function needsSemver(entries: readonly Entry[]): boolean {
  const versioned = entries.filter((each) => each.version !== undefined);
  return (
    new Set(versioned.map((each) => each.id)).size < versioned.length ||
    entries.some(
      ({ requires, contracts, needs }) => requires || contracts.some(isUnusual) || needs.some(namesUnusual),
    )
  );
}

function unusedSettings(loaded: LoadedCatalog): Diagnostic[] {
  const ids = Object.keys(loaded.settings);
  if (ids.length === 0) return [];
  const byId = new Map(loaded.entries.toReversed().map((each) => [each.id, each]));
  return ids.flatMap((id) => {
    const entry = byId.get(id);
    if (!entry) return unknownId('settings', id);
    const factory = loaded.factoryOf(entry);
    if (!factory || factory.schema || entry.fault) return [];
    const problem = `${quote(entry.displayName)} is given settings, and declares none.`;
    const cure = 'Remove them, or give the plug a "settings" schema.';
    return diagnose(entry, { code: 'INVALID_SETTINGS', severity: 'warning', problem, cure });
  });
}
