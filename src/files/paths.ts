import { realpathSync, statSync, type Stats } from 'node:fs';
import path, { type PlatformPath } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PlugError } from '../../decorators/plug-error.js';
import { inOneCase } from './letter-case.js';

/** An absolute path for a path or `file:` URL. Backslashes count as separators on every system. */
export function toAbsolute(given: string | URL, base: string, system: PlatformPath = path): string {
  if (typeof given !== 'string' || given.startsWith('file:')) {
    try {
      return system.resolve(fileURLToPath(given, { windows: system.sep === '\\' }));
    } catch (cause) {
      throw new PlugError(
        'INVALID_OPTION',
        `${given} names no file on this machine. Pass a path or a file: URL.`,
        { cause },
      );
    }
  }
  const literal = system.resolve(base, given);
  return given.includes('\\') && !statOf(literal)
    ? system.resolve(base, given.replaceAll('\\', '/'))
    : literal;
}

export function rootOf(root: string | URL | undefined, base: string = process.cwd()): string {
  return toAbsolute(root ?? '.', base);
}

/** The path as ids and messages show it: from `root`, with `/`. */
export function fromRoot(root: string, file: string, system: PlatformPath = path): string {
  const relative = file.startsWith(root + system.sep)
    ? file.slice(root.length + 1)
    : system.relative(root, file);
  return system.sep === '/' ? relative : relative.replaceAll(system.sep, '/');
}

export function isSourceFile(file: string): boolean {
  return /\.([cm]?[jt]s|[jt]sx)$/.test(file);
}

export function isTypeScript(file: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(file);
}

export function isWithin(folder: string, file: string): boolean {
  return file === folder || file.startsWith(folder.endsWith(path.sep) ? folder : folder + path.sep);
}

/** `folder`, then each folder above it. */
export function* upwardsFrom(folder: string): Generator<string> {
  for (let each = folder, last = ''; each !== last; last = each, each = path.dirname(each)) yield each;
}

/** Follows links. Gives `undefined` for anything that cannot be reached. */
export function statOf(file: string): Stats | undefined {
  try {
    return statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isFile(file: string): boolean {
  return statOf(file)?.isFile() ?? false;
}

/** The path by which Node knows a module: its links are followed, and its letter case is kept. */
export function nodePathOf(file: string): string {
  try {
    return realpathSync(file);
  } catch {
    return file;
  }
}

/** The one spelling of a path: its links are followed and its letter case is fixed. It stays if it leads nowhere. */
export function realPathOf(file: string): string {
  return inOneCase(nodePathOf(file));
}
