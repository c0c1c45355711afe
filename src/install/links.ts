import { lstatSync, mkdirSync, readdirSync, readlinkSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { codeOf } from '../files/error-code.js';
import { readLinkFile, writeLinkFile } from '../files/link-file.js';
import { realPathOf, statOf } from '../files/paths.js';

/** Matches the target of an installer's link. A junction's target is absolute, and may end in a separator. */
const linkTarget = /(?:^|\/)\.store\/([\da-f]{12})\/node_modules\/(.+?)\/?$/;
const isWindows = process.platform === 'win32';

export interface PackageLink {
  /** The name of the version folder that it points into. */
  readonly folderName: string;
  readonly name: string;
}

/** Gives `undefined` for anything but a link that the installer made. */
export function readLink(file: string): PackageLink | undefined {
  try {
    const [, folderName, name] =
      linkTarget.exec((readLinkFile(file) ?? readlinkSync(file)).replaceAll('\\', '/')) ?? [];
    return folderName && name ? { folderName, name } : undefined;
  } catch (error) {
    if (/^(ENOENT|ENOTDIR|EINVAL|UNKNOWN)$/.test(codeOf(error))) return undefined;
    throw error;
  }
}

/** The installer's links in `directory` and in its `@scope` folders. */
export function linksIn(directory: string): PackageLink[] {
  return readdirSync(directory).flatMap((name) => {
    const file = path.join(directory, name);
    return name.startsWith('@') && statOf(file)?.isDirectory() ? linksIn(file) : (readLink(file) ?? []);
  });
}

/** Also true for a dangling link. */
export function pathExists(file: string): boolean {
  return lstatSync(file, { throwIfNoEntry: false }) !== undefined;
}

/** Atomically points the link `file` at `target`, which is inside `versionFolder`. */
export function switchLink(file: string, target: string, versionFolder: string): void {
  const next = path.join(versionFolder, 'next');
  mkdirSync(path.dirname(file), { recursive: true });
  // A relative link survives a move of the directory. On Windows only junctions, which are absolute, need no
  // privilege.
  const relative = path.relative(realPathOf(path.dirname(file)), target);
  try {
    symlinkSync(isWindows ? target : relative, next, 'junction');
  } catch (error) {
    // These say that the disk has no links.
    if (!/^(ENOTSUP|ENOSYS|EPERM|EISDIR|EINVAL)$/.test(codeOf(error))) throw error;
    rmSync(next, { recursive: true, force: true });
    writeLinkFile(next, relative);
    return renameSync(next, file);
  }
  // Windows cannot rename over a junction, so there it takes two steps, and `restoreLink` undoes the first.
  if (isWindows && pathExists(file)) renameSync(file, path.join(versionFolder, 'previous'));
  renameSync(next, file);
}

/** Restores the previous link if an install died between the two renames of `switchLink`. */
export function restoreLink(directory: string, versionFolder: string): void {
  const previous = path.join(versionFolder, 'previous');
  const name = pathExists(path.join(versionFolder, 'next')) && readLink(previous)?.name;
  if (name && !pathExists(path.join(directory, name))) renameSync(previous, path.join(directory, name));
}
