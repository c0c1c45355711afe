import type { Cache } from './cache-file.js';

/** Most plugs of one contract have the same lists here, and most files of one folder the same `uses`. */
const sharedInEntry = ['contracts', 'bases', 'members', 'needs'] as const;

/** A cache as JSON, with each such list written once and named by its place. Parsing is most of a warm start. */
export function toJson({ stamps, files, listing }: Cache): string {
  const places = new Map<string, number>();
  const placeOf = (part: readonly unknown[]): number => {
    const text = JSON.stringify(part);
    if (!places.has(text)) places.set(text, places.size);
    return places.get(text)!;
  };
  const slim = {
    listing,
    stamps: stamps.map((stamp) => ({ ...stamp, uses: stamp.uses && placeOf(stamp.uses) })),
    files: files.map((file) => ({
      ...file,
      plugs: file.plugs.map(({ entry, ...plug }) => ({
        ...plug,
        entry: { ...entry, ...Object.fromEntries(sharedInEntry.map((name) => [name, placeOf(entry[name])])) },
      })),
    })),
  };
  return `[[${[...places.keys()]}],${JSON.stringify(slim)}]`;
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
