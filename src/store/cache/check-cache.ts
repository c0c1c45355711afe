import { crc32 } from 'node:zlib';
import { append } from '../../catalog/lists.js';
import type { ScannedFile } from '../../scan/find-files.js';
import type { Cache, CachedFile } from './cache-file.js';
import { checkStamp, type Stamp } from '../../files/stamps.js';

/** What is left of a cache once it is held against the disk. */
export interface Checked {
  /** The cache with only the files that still hold, listed or not, and the checksum of today's listing. */
  readonly kept: Cache;
  /** Those of them that the host lists now. */
  readonly listed: readonly CachedFile[];
  /** The stamps whose file has the same content under a new stat. */
  readonly touched: ReadonlySet<Stamp>;
  /** plugwell's own files. */
  readonly own: readonly string[];
  /** Whether there is nothing to describe and nothing to write. */
  readonly isCurrent: boolean;
}

/** Drops the files that are gone or changed, and those that depend on anything that is. */
export function checkCache(
  cache: Cache | undefined,
  files: readonly ScannedFile[],
  own: readonly string[],
  texts: ReadonlyMap<string, string>,
): Checked {
  const { stamps = [], files: cached = [] } = cache ?? {};
  const { changed, touched } = checkStamps(stamps, texts);
  const isOurs = own.every((each, place) => stamps[place]?.path === each && !changed.has(place));
  const scanned = new Map(files.map((each) => [each.file, each]));
  const listing = crc32([...scanned.keys()].join('\0'));

  const holds = ({ file, stamp, name, version, passesOn }: CachedFile): boolean => {
    const now = scanned.get(file);
    if (changed.has(stamp)) return false;
    // The host may `add` it later.
    if (!now) return true;
    const isSameFile =
      now.real === stamps[stamp]!.path && now.name === name && now.package?.version === version;
    return isSameFile && (passesOn?.every((each) => scanned.has(each)) ?? true);
  };
  const holding = isOurs ? cached.filter(holds) : [];
  const listedOf = (among: readonly CachedFile[]): CachedFile[] =>
    among.filter(({ file }) => scanned.has(file));
  const isComplete = holding.length === cached.length && listedOf(holding).length === files.length;
  const kept = isComplete && listing === cache?.listing ? holding : holding.filter((each) => !each.borrows);

  return {
    kept: { stamps, files: kept, listing },
    listed: listedOf(kept),
    touched,
    own,
    isCurrent: isComplete && kept.length === holding.length && touched.size === 0,
  };
}

/** `changed` has the places of the stamps that no longer hold, and of all that use them at any depth. */
function checkStamps(
  stamps: readonly Stamp[],
  texts: ReadonlyMap<string, string>,
): { changed: Set<number>; touched: Set<Stamp> } {
  const changed = new Set<number>();
  const touched = new Set<Stamp>();
  for (const [place, stamp] of stamps.entries()) {
    const verdict = texts.has(stamp.path) ? 'changed' : checkStamp(stamp);
    if (verdict === 'touched') touched.add(stamp);
    if (verdict === 'changed') changed.add(place);
  }
  const users = new Map<number, number[]>();
  for (const [place, { uses = [] }] of changed.size > 0 ? stamps.entries() : [])
    for (const used of uses) append(users, used, place);
  for (const place of changed) for (const user of users.get(place) ?? []) changed.add(user);
  return { changed, touched };
}
