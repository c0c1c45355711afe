import { crc32 } from 'node:zlib';
import { append } from '../../catalog/lists.js';
import type { ScannedFile } from '../../scan/find-files.js';
import type { Cache, CachedFile } from './cache-format.js';
import { checkStamp, type Stamp } from '../../files/stamps.js';

/** The result of comparing a cache with the disk. */
export interface CacheCheck {
  /** The cache with only its valid files, listed or not, and the checksum of the current file list. */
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
): CacheCheck {
  const { stamps = [], files: cached = [] } = cache ?? {};
  const { changed, touched } = checkStamps(stamps, texts);
  const isOurs = own.every((each, index) => stamps[index]?.path === each && !changed.has(index));
  const scanned = new Map(files.map((each) => [each.file, each]));
  const fileListHash = crc32([...scanned.keys()].join('\0'));

  const isValid = ({ file, stamp, name, version, passesOn }: CachedFile): boolean => {
    const now = scanned.get(file);
    if (changed.has(stamp)) return false;
    // The host may `add` it later.
    if (!now) return true;
    const isSameFile =
      now.real === stamps[stamp]!.path && now.name === name && now.package?.version === version;
    return isSameFile && (passesOn?.every((each) => scanned.has(each)) ?? true);
  };
  const valid = isOurs ? cached.filter(isValid) : [];
  const listedOf = (among: readonly CachedFile[]): CachedFile[] =>
    among.filter(({ file }) => scanned.has(file));
  const isComplete = valid.length === cached.length && listedOf(valid).length === files.length;
  const kept =
    isComplete && fileListHash === cache?.fileListHash
      ? valid
      : valid.filter((each) => !each.exportsUnscanned);

  return {
    kept: { stamps, files: kept, fileListHash },
    listed: listedOf(kept),
    touched,
    own,
    isCurrent: isComplete && kept.length === valid.length && touched.size === 0,
  };
}

/** `changed` has the indexes of the stamps whose file has changed, and of all that use them at any depth. */
function checkStamps(
  stamps: readonly Stamp[],
  texts: ReadonlyMap<string, string>,
): { changed: Set<number>; touched: Set<Stamp> } {
  const changed = new Set<number>();
  const touched = new Set<Stamp>();
  for (const [index, stamp] of stamps.entries()) {
    const status = texts.has(stamp.path) ? 'changed' : checkStamp(stamp);
    if (status === 'touched') touched.add(stamp);
    if (status === 'changed') changed.add(index);
  }
  const users = new Map<number, number[]>();
  for (const [index, { uses = [] }] of changed.size > 0 ? stamps.entries() : [])
    for (const used of uses) append(users, used, index);
  for (const index of changed) for (const user of users.get(index) ?? []) changed.add(user);
  return { changed, touched };
}
