import { isDeepStrictEqual } from 'node:util';
import { versions } from '../plan/versions.js';
import type { ContractRecord } from './snapshot-file.js';

/** A change that may break a plug built against the snapshot. */
export interface BreakingChange {
  /** Such as `render(rows)[].id`, or `null` for the contract as a whole. */
  readonly member: string | null;
  readonly problem: string;
}

export interface ContractReport {
  readonly id: string;
  /** `announced` is a breaking change with a raised version, so that hosts leave the old plugs out. */
  readonly status: 'unchanged' | 'new' | 'compatible' | 'announced' | 'breaking';
  readonly version: string | null;
  readonly recordedVersion: string | null;
  /** Where the contract is defined, as `file:line`. */
  readonly place: string | null;
  readonly breaks: readonly BreakingChange[];
  readonly cure: string | null;
}

const orAccept = 'If no built plug matters, run `plugwell contracts snapshot --force`.';

export function reportAdded({ id, version }: ContractRecord, place: string): ContractReport {
  return { id, status: 'new', version, recordedVersion: null, place, breaks: [], cure: null };
}

export function reportRemoved({ id, version }: ContractRecord): ContractReport {
  const breaks = [{ member: null, problem: 'the contract was removed, or renamed without `formerly`' }];
  const cure = `Restore it, or list its id in the \`formerly\` of its successor. ${orAccept}`;
  return { id, status: 'breaking', version: null, recordedVersion: version, place: null, breaks, cure };
}

export function reportChanges(
  before: ContractRecord,
  after: ContractRecord,
  place: string,
  typeChanges: readonly BreakingChange[],
): ContractReport {
  const breaks = [...typeChanges, ...optionChanges(before, after)];
  const details = { version: after.version, recordedVersion: before.version, place, breaks };
  const report = (status: ContractReport['status'], cure: string | null = null): ContractReport => ({
    id: after.id,
    status,
    ...details,
    cure,
  });

  if (breaks.length === 0) return report(isDeepStrictEqual(before, after) ? 'unchanged' : 'compatible');
  if (before.version === null)
    return report(
      'breaking',
      `Plugs built against no version are accepted by every version, so undo the change. ${orAccept}`,
    );
  const next = nextBreakingVersion(before.version);
  // Prereleases count as their release: 2.0.0-beta.1 announces a breaking change, and 1.1.0-beta.1 does not.
  const isAnnounced = after.version !== null && versions.compare(releaseOf(after.version), next) >= 0;
  return isAnnounced
    ? report('announced')
    : report('breaking', `Undo the change, or raise the version to ${next}.`);
}

function optionChanges(before: ContractRecord, after: ContractRecord): BreakingChange[] {
  const breaks: BreakingChange[] = after.members
    .filter((name) => !before.members.includes(name))
    .map((member) => ({ member, problem: 'is new in `members`' }));
  const add = (problem: string): number => breaks.push({ member: null, problem });

  if (before.members.length > 0 && after.members.length === 0)
    add('`members` is empty now, so plugs that name no contract are no longer matched');
  for (const id of before.formerly)
    if (id !== after.id && !after.formerly.includes(id)) add(`\`formerly\` no longer lists ${id}`);
  if (before.version && after.version && versions.compare(after.version, before.version) < 0)
    add(`the version went down, so plugs built against ${before.version} are left out`);
  return breaks;
}

function releaseOf(version: string): string {
  return version.replace(/[-+].*/, '');
}

/** The lowest release that does not satisfy `^version`. */
function nextBreakingVersion(version: string): string {
  const [major, minor, patch] = releaseOf(version).split('.').map(Number) as [number, number, number];
  if (major > 0) return `${major + 1}.0.0`;
  return minor > 0 ? `0.${minor + 1}.0` : `0.0.${patch + 1}`;
}
