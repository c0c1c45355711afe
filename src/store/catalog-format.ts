import type { StoredFile, StoredPlug } from '../catalog/stored.js';

/** The lowest format that holds these files, so that an older plugwell opens every catalog that it can read. */
export function formatOf(files: readonly StoredFile[]): number {
  return files.some(({ plugs }) => plugs.some(needsFormat2)) ? 2 : 1;
}

const needsOfFormat1 = new Set(['one', 'optional', 'all', 'described', 'wrapped', 'settings', 'default']);

function needsFormat2({ entry, lifetime, replaces, exposes }: StoredPlug): boolean {
  return (
    Boolean(entry.method ?? entry.fallback ?? lifetime ?? replaces ?? exposes) ||
    entry.needs.some((need) => !needsOfFormat1.has(need.kind) || 'id' in need)
  );
}
