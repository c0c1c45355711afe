import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { statOf } from './paths.js';

const heading = 'plugwell link 1\n';

/** Writes a file that stands for a link, on a disk that has none: FAT, some network drives, Wine. */
export function writeLinkFile(file: string, relativeTarget: string): void {
  writeFileSync(file, heading + relativeTarget.replaceAll('\\', '/'), { flush: true });
}

/** The path that a link file leads to. Gives `undefined` for any other file. */
export function readLinkFile(file: string): string | undefined {
  const stats = statOf(file);
  if (!stats?.isFile() || stats.size > 1024) return undefined;
  try {
    const text = readFileSync(file, 'utf8');
    return text.startsWith(heading)
      ? path.resolve(path.dirname(file), text.slice(heading.length))
      : undefined;
  } catch {
    return undefined;
  }
}
