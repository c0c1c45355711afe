import { isDeepStrictEqual } from 'node:util';
import { versions } from '../plan/versions.js';
import type { Recorded } from './snapshot-file.js';

/** A change that a plug built against the snapshot may not survive. */
export interface Break {
  /** Such as `render(rows)[].id`, or `null` for the contract as a whole. */
  readonly member: string | null;
  readonly problem: string;
}

export interface Verdict {
  readonly id: string;
  /** `announced` is a break that the version tells of, so that hosts leave the old plugs out. */
  readonly status: 'unchanged' | 'new' | 'compatible' | 'announced' | 'breaking';
  readonly version: string | null;
  readonly recordedVersion: string | null;
  /** Where the contract is made, as `file:line`. */
  readonly place: string | null;
  readonly breaks: readonly Break[];
  readonly cure: string | null;
}

const orAccept = 'If no built plug matters, run `plugwell contracts snapshot --force`.';

export function onNew({ id, version }: Recorded, place: string): Verdict {
  return { id, status: 'new', version, recordedVersion: null, place, breaks: [], cure: null };
}

export function onRemoved({ id, version }: Recorded): Verdict {
  const breaks = [{ member: null, problem: 'the contract was removed, or renamed without `formerly`' }];
  const cure = `Restore it, or list its id in the \`formerly\` of its successor. ${orAccept}`;
  return { id, status: 'breaking', version: null, recordedVersion: version, place: null, breaks, cure };
}

export function onKept(before: Recorded, after: Recorded, place: string, inTypes: readonly Break[]): Verdict {
  const breaks = [...inTypes, ...inOptions(before, after)];
  const facts = { version: after.version, recordedVersion: before.version, place, breaks };
  const verdict = (status: Verdict['status'], cure: string | null = null): Verdict => ({
    id: after.id,
    status,
    ...facts,
    cure,
  });

  if (breaks.length === 0) return verdict(isDeepStrictEqual(before, after) ? 'unchanged' : 'compatible');
  if (before.version === null)
    return verdict(
      'breaking',
      `Plugs built against no version are accepted by every version, so undo the change. ${orAccept}`,
    );
  const next = firstOutside(before.version);
  // 2.0.0-beta.1 announces what 2.0.0 does. 1.1.0-beta.1 is outside ^1.0.0 too, but its release will not be.
  const isAnnounced = after.version !== null && versions.compare(releaseOf(after.version), next) >= 0;
  return isAnnounced
    ? verdict('announced')
    : verdict('breaking', `Undo the change, or raise the version to ${next}.`);
}

function inOptions(before: Recorded, after: Recorded): Break[] {
  const breaks: Break[] = after.members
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
function firstOutside(version: string): string {
  const [major, minor, patch] = releaseOf(version).split('.').map(Number) as [number, number, number];
  if (major > 0) return `${major + 1}.0.0`;
  return minor > 0 ? `0.${minor + 1}.0` : `0.0.${patch + 1}`;
}
