import { lstatSync, mkdirSync, readdirSync, readlinkSync, renameSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { realPathOf, statOf } from '../files/paths.js';

/** What the installer's links look like. A junction's target is absolute, and may end in a separator. */
const intoStore = /(?:^|\/)\.store\/([\da-f]{12})\/node_modules\/(.+?)\/?$/;
const isWindows = process.platform === 'win32';

export interface Link {
  /** The name of the slot that it leads into. */
  readonly slot: string;
  readonly name: string;
}

/** Gives `undefined` for anything but a link that the installer made. */
export function readLink(file: string): Link | undefined {
  try {
    const [, slot, name] = intoStore.exec(readlinkSync(file).replaceAll('\\', '/')) ?? [];
    return slot && name ? { slot, name } : undefined;
  } catch (error) {
    if (/^(ENOENT|ENOTDIR|EINVAL|UNKNOWN)$/.test(String((error as { code?: string }).code))) return undefined;
    throw error;
  }
}

/** The installer's links in `directory` and in its folders of scopes. */
export function linksIn(directory: string): Link[] {
  return readdirSync(directory).flatMap((name) => {
    const file = path.join(directory, name);
    return name.startsWith('@') && statOf(file)?.isDirectory() ? linksIn(file) : (readLink(file) ?? []);
  });
}

/** Unlike a test that follows links, this sees one that leads nowhere. */
export function isTaken(file: string): boolean {
  return lstatSync(file, { throwIfNoEntry: false }) !== undefined;
}

/** Makes `file` lead to `target`, which lies in `slot`, in one step. */
export function turnLink(file: string, target: string, slot: string): void {
  const next = path.join(slot, 'next');
  mkdirSync(path.dirname(file), { recursive: true });
  // A relative link survives a move of the directory. Windows allows everyone only junctions, which are absolute.
  symlinkSync(isWindows ? target : path.relative(realPathOf(path.dirname(file)), target), next, 'junction');
  // Windows cannot rename over a junction, so there it takes two steps, and `restoreLink` undoes the first.
  if (isWindows && isTaken(file)) renameSync(file, path.join(slot, 'previous'));
  renameSync(next, file);
}

/** Puts back a link that an install into `slot` had set aside when it ended. */
export function restoreLink(directory: string, slot: string): void {
  const previous = path.join(slot, 'previous');
  const name = isTaken(path.join(slot, 'next')) && readLink(previous)?.name;
  if (name && !isTaken(path.join(directory, name))) renameSync(previous, path.join(directory, name));
}
