import { realPathOf, statOf } from './paths.js';
import { borrowBytes } from './read-source.js';

/** The state of a file at one time, to tell later whether it has changed, appeared or gone. */
export interface Stamp {
  readonly path: string;
  /** Absent when there was no file. */
  readonly hash?: string;
  /** Inode, size and both times. Absent when the file was so new that a next edit might not change them. */
  readonly stat?: readonly number[];
  /** The other stamps that it depends on, by index. */
  readonly uses?: readonly number[];
}

export type StampStatus = 'same' | 'touched' | 'changed';

/** `changedAt` is the time of the file's last change, by the file system's clock. `isReal` saves following links. */
export function stampOf(path: string, isReal: boolean = false): Stamp & { changedAt?: number } {
  const stats = statOf(path);
  if (!stats?.isFile()) return { path };
  // Some file systems keep times only to two seconds, and the others to a tick of the kernel.
  const isSettled = Date.now() - stats.ctimeMs > (stats.ctimeMs % 1000 === 0 ? 2500 : 50);
  const stat = isSettled ? [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs] : undefined;
  return { path, hash: hashOf(path, isReal), stat, changedAt: stats.ctimeMs };
}

/** Reads the file only when its stat differs or was not kept. `'touched'` is the same content under a new stat. */
export function checkStamp({ path, hash, stat }: Stamp): StampStatus {
  const stats = statOf(path);
  if (!stats?.isFile()) return hash === undefined ? 'same' : 'changed';
  if (
    stat?.[0] === stats.ino &&
    stat[1] === stats.size &&
    stat[2] === stats.mtimeMs &&
    stat[3] === stats.ctimeMs
  )
    return 'same';
  return hash === hashOf(path) ? 'touched' : 'changed';
}

/** A link that leads elsewhere is a change, even to equal text: the imports in it lead elsewhere too. */
function hashOf(path: string, isReal: boolean = false): string {
  try {
    const hash = process.getBuiltinModule('node:crypto').createHash('sha256');
    return hash
      .update(isReal ? path : realPathOf(path))
      .update(borrowBytes(path))
      .digest('base64url')
      .slice(0, 22);
  } catch {
    return 'unreadable';
  }
}
