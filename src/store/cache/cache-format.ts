import type { Stamp } from '../../files/stamps.js';
import type { Description } from './describe-files.js';

export interface CachedFile extends Description {
  /** The file's own stamp, by its index in the list. */
  readonly stamp: number;
}

export interface Cache {
  /** Those of plugwell's own files come first. */
  readonly stamps: readonly Stamp[];
  readonly files: readonly CachedFile[];
  /** A checksum of the files that the host listed. The cache may hold more, which it may add later. */
  readonly fileListHash: number;
}

/** Most plugs of one contract have the same lists here, and most files of one folder the same `uses`. */
const sharedInEntry = ['contracts', 'bases', 'members', 'needs'] as const;

/** A cache as JSON, with each such list written once and named by its index. Parsing is most of a warm start. */
export function toJson({ stamps, files, fileListHash }: Cache): string {
  const indexes = new Map<string, number>();
  const indexOf = (part: readonly unknown[]): number => {
    const text = JSON.stringify(part);
    if (!indexes.has(text)) indexes.set(text, indexes.size);
    return indexes.get(text)!;
  };
  const slim = {
    fileListHash,
    stamps: stamps.map((stamp) => ({ ...stamp, uses: stamp.uses && indexOf(stamp.uses) })),
    files: files.map((file) => ({
      ...file,
      plugs: file.plugs.map(({ entry, ...plug }) => ({
        ...plug,
        entry: { ...entry, ...Object.fromEntries(sharedInEntry.map((name) => [name, indexOf(entry[name])])) },
      })),
    })),
  };
  return `[[${[...indexes.keys()]}],${JSON.stringify(slim)}]`;
}

/** Throws on text that `toJson` did not write. */
export function fromJson(text: string): Cache {
  const [parts, cache] = JSON.parse(text) as [unknown[][], Cache];
  const restore = (holder: object, name: string): void => {
    const slots = holder as Record<string, unknown>;
    const part = parts[slots[name] as number];
    if (!Array.isArray(part)) throw new Error(`it is damaged in "${name}"`);
    slots[name] = part;
  };
  for (const stamp of cache.stamps) if (stamp.uses !== undefined) restore(stamp, 'uses');
  for (const { plugs } of cache.files)
    for (const { entry } of plugs) for (const name of sharedInEntry) restore(entry, name);
  return cache;
}

export function isCache(value: unknown): value is Cache {
  const { stamps, files } = Object(value) as Cache;
  if (!Array.isArray(stamps) || !Array.isArray(files)) return false;
  const hasStamp = (index: number): boolean => stamps[index] !== undefined;
  return (
    stamps.every((each: Stamp) => typeof each?.path === 'string' && (each.uses ?? []).every(hasStamp)) &&
    files.every((each: CachedFile) => hasStamp(each?.stamp) && each.plugs.every((plug) => plug.entry.id))
  );
}
