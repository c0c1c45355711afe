import { unlinkSync } from 'node:fs';
import { statOf } from './paths.js';
import { isTemporary } from './replace-file.js';

const day = 24 * 60 * 60 * 1000;

/** Whether nothing has read or written a file of a cache for 30 days. */
export function isUnused(file: string): boolean {
  return idleTime(file) > 30 * day;
}

/** Whether a process was killed while it wrote this file. */
export function isAbandoned(file: string): boolean {
  return isTemporary(file) && idleTime(file) > day;
}

function idleTime(file: string): number {
  const stats = statOf(file);
  return stats ? Date.now() - Math.max(stats.atimeMs, stats.mtimeMs) : 0;
}

export function removeQuietly(file: string): void {
  try {
    unlinkSync(file);
  } catch {
    // Another process was first, or the disk is read-only.
  }
}
