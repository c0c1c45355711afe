import type { Diagnostic } from '../../decorators/plug-error.js';
import { diagnose, leftOut, quote, type Finding } from '../catalog/diagnostic.js';
import {
  classIdOf,
  compareText,
  keysOf,
  tokenOf,
  wrappedBy,
  type Entry,
  type TokenRef,
} from '../catalog/entry.js';
import { memberMismatch, mismatch, versionMismatch } from './contract-fit.js';
import type { PlanOptions } from './plan.js';

export interface Admission {
  /** Why entries are out before their dependencies are looked at. */
  readonly refused: ReadonlyMap<Entry, Diagnostic>;
  /** The entry that holds each id. */
  readonly byId: ReadonlyMap<string, Entry>;
  readonly warnings: readonly Diagnostic[];
}

/** Judges each entry by itself: disabled, replaced, faulty, unfit for its contracts, or second with its id. */
export function admit(entries: readonly Entry[], options: PlanOptions): Admission {
  const refused = new Map<Entry, Diagnostic>();
  const byId = new Map<string, Entry>();
  const contracts = new Map(
    options.contracts.flatMap((each) => keysOf(each).map((key) => [key, each] as const)),
  );
  const isReplaced = replacementTest(entries, options);

  const beats = (entry: Entry, holder: Entry): boolean =>
    (Number(refused.has(holder)) - Number(refused.has(entry)) ||
      compareVersions(entry.version, holder.version, options) ||
      compareText(holder.file ?? '', entry.file ?? '')) > 0;

  for (const entry of entries) {
    const choice = isAmong(options.disabled, entry) ? disabled : isReplaced(entry) ? replaced : undefined;
    const finding = choice ?? (entry.fault ? undefined : contractFinding(entry, contracts, options));
    const diagnostic = finding ? leftOut(entry, finding) : entry.fault;
    if (diagnostic) refused.set(entry, diagnostic);
    const holder = byId.get(entry.id);
    if (!holder || beats(entry, holder)) byId.set(entry.id, entry);
  }

  for (const entry of entries) {
    const holder = byId.get(entry.id)!;
    if (holder !== entry && !refused.has(entry)) refused.set(entry, leftOut(entry, duplicateOf(holder)));
  }

  const warnings = [...options.disabled].filter((id) => !byId.has(id)).map((id) => unknownId('disabled', id));
  // A preferred plug may well be optional, so only a list with no known id looks like a mistake.
  const { prefer = [] } = options;
  const severity = prefer.some((id) => byId.has(id)) ? 'info' : 'warning';
  warnings.push(...prefer.filter((id) => !byId.has(id)).map((id) => unknownId('prefer', id, severity)));
  return { refused, byId, warnings };
}

/** A method goes with its class. */
export function isAmong(ids: ReadonlySet<string | undefined>, entry: Entry): boolean {
  return ids.size > 0 && (ids.has(entry.id) || ids.has(classIdOf(entry)));
}

export function unknownId(
  option: string,
  id: string,
  severity: Diagnostic['severity'] = 'warning',
): Diagnostic {
  return diagnose(
    { id },
    {
      code: 'NO_MATCH',
      severity,
      problem: `The option "${option}" names ${quote(id)}, which is the id of no plug.`,
      cure: 'Correct or remove it. plugs() lists the ids.',
    },
  );
}

const disabled: Finding = { code: 'DISABLED', severity: 'info', problem: 'it is disabled.' };
const replaced: Finding = {
  code: 'REPLACED',
  severity: 'info',
  problem: 'the host provides what it implements.',
};

function duplicateOf(holder: Entry): Finding {
  return {
    code: 'DUPLICATE_ID',
    problem: `its id ${quote(holder.id)} is taken by ${quote(holder.displayName)}${holder.file ? ` in ${holder.file}` : ''}.`,
    cure: 'Give one of them another id, or remove one. The higher version wins, then the first path.',
  };
}

function compareVersions(a: string | undefined, b: string | undefined, { versions }: PlanOptions): number {
  if (a === b) return 0;
  return a && b ? versions.compare(a, b) : a ? 1 : -1;
}

/** A class whose every use the host provides is left out, so that a test's fake keeps the real one from starting. */
function replacementTest(entries: readonly Entry[], { external }: PlanOptions): (entry: Entry) => boolean {
  const provided = new Set(
    entries.flatMap((each) => (each.kind === 'provided' ? each.contracts.flatMap(keysOf) : [])),
  );
  if (provided.size + external.size === 0) return () => false;
  let needed: Set<string | false> | undefined;
  const isNeeded = (key: string): boolean =>
    (needed ??= new Set(
      entries.flatMap((each) => each.needs.map((need) => 'token' in need && need.token.key)),
    )).has(key);

  return (entry) => {
    if (entry.kind === 'provided' || wrappedBy(entry)) return false;
    if (provided.has(entry.key)) return true;
    const uses =
      entry.contracts.length > 0 ? entry.contracts.map((each) => each.key) : entry.bases.slice(0, 1);
    const isTaken = (key: string): boolean =>
      provided.has(key) || (entry.kind === 'service' && external.has(key));
    return uses.length > 0 && uses.every(isTaken) && !isNeeded(entry.key);
  };
}

function contractFinding(
  entry: Entry,
  contracts: ReadonlyMap<string, TokenRef>,
  options: PlanOptions,
): Finding | undefined {
  const hostCopyOf = (token: TokenRef): TokenRef | undefined =>
    contracts.get(token.key) ?? token.formerly?.map((key) => contracts.get(key)).find(Boolean);

  for (const built of entry.contracts) {
    const host = hostCopyOf(built);
    const finding = host ? mismatch(entry, host, options.versions) : memberMismatch(entry, built);
    if (finding) return finding;
  }
  for (const need of entry.needs) {
    const built = tokenOf(need);
    const host = built && hostCopyOf(built);
    const finding = host && versionMismatch(built, host, options.versions);
    if (finding) return finding;
  }
  return undefined;
}
