import { readdirSync, rmdirSync, type Dirent } from 'node:fs';
import path from 'node:path';
import { codeOf } from '../../files/error-code.js';
import { isAbandoned, isUnused, removeQuietly } from '../../files/unused-files.js';

const entryName = /^(.+)\.(?:module|commonjs)(?:-first)?\.code$/s;

/**
 * Where the entries of compiled code lie. The folder mirrors the sources' folders, by their paths from itself, so
 * a project that is moved or copied keeps its cache, and an entry's name tells whether its source is gone:
 * `4/plugins/a.ts.module.code` is for `../../../../plugins/a.ts`.
 */
export class CodeFolder {
  readonly #path: string;
  readonly #mirrors = new Map<string, string>();

  constructor(folder: string) {
    this.#path = folder;
  }

  entryOf(file: string, format: string): string {
    const folder = path.dirname(file);
    let mirror = this.#mirrors.get(folder);
    if (!mirror) this.#mirrors.set(folder, (mirror = this.#mirrorOf(folder)));
    return `${mirror}${path.sep}${path.basename(file)}.${format}.code`;
  }

  /** Removes the entries whose source is gone and, `byAge`, those that nothing has read for long. */
  prune({ byAge }: { byAge: boolean }): void {
    for (const top of list(this.#path).filter((each) => each.isDirectory())) {
      const drive = /^drive-(.+)$/.exec(top.name)?.[1];
      if (!drive && !/^\d{1,3}$/.test(top.name)) continue;
      const sources = drive
        ? decodeURIComponent(drive)
        : path.join(this.#path, '../'.repeat(Number(top.name)));
      prune(path.join(this.#path, top.name), sources, byAge);
    }
  }

  #mirrorOf(folder: string): string {
    const relative = path.relative(this.#path, folder);
    // On Windows, no relative path leads to another drive.
    const { root } = path.parse(relative);
    if (root) return path.join(this.#path, `drive-${encodeURIComponent(root)}`, relative.slice(root.length));
    const parts = relative.split(path.sep);
    const below = parts.filter((each) => each !== '..');
    return path.join(this.#path, String(parts.length - below.length), ...below);
  }
}

function prune(mirror: string, sources: string, byAge: boolean): void {
  const entries = list(mirror);
  const isPresent = entries.some((each) => each.isFile()) ? presenceIn(sources) : undefined;
  for (const entry of entries) {
    const file = `${mirror}${path.sep}${entry.name}`;
    const source = entryName.exec(entry.name)?.[1];
    if (entry.isDirectory()) prune(file, path.join(sources, entry.name), byAge);
    else if (source ? isPresent?.(source) === false || (byAge && isUnused(file)) : isAbandoned(file))
      removeQuietly(file);
  }
  try {
    if (entries.length === 0) rmdirSync(mirror);
  } catch {
    // Another process has written there meanwhile, or the disk is read-only.
  }
}

/** A folder that is there and cannot be listed is taken to hold everything. */
function presenceIn(folder: string): (name: string) => boolean {
  try {
    const names = new Set(readdirSync(folder));
    return (name) => names.has(name);
  } catch (error) {
    return () => !['ENOENT', 'ENOTDIR'].includes(codeOf(error));
  }
}

function list(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}
