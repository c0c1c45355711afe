import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Order } from '../files/candidates.js';
import type { ImportKind } from '../files/conditions.js';
import { isFile, isTypeScript } from '../files/paths.js';
import type { Project } from './projects.js';

export function isPathLike(specifier: string): boolean {
  return /^(\.\.?([\\/]|$)|file:)/.test(specifier) || path.isAbsolute(specifier);
}

/** A URL that is no file's, which Node or the host's hooks may know how to load. */
export function isOtherUrl(specifier: string): boolean {
  return /^(data|node|https?|bun|npm|jsr):/.test(specifier);
}

export function orderOf(parent: string, how: ImportKind): Order {
  return how === 'require' && !isTypeScript(parent) ? 'node' : 'typescript';
}

/** To `import`, a path is a URL. TypeScript takes its characters as they stand, so that is tried next. */
export function pathsOf(specifier: string, parent: string, how: ImportKind): string[] {
  if (specifier.startsWith('file:')) return [fileURLToPath(specifier)];
  const isFolder = /(^|[\\/])\.{0,2}$/.test(specifier);
  const literal = path.resolve(path.dirname(parent), specifier) + (isFolder ? path.sep : '');
  if (how === 'require' || !/[%?#]/.test(specifier)) return [literal];
  try {
    const asUrl = fileURLToPath(new URL(specifier, pathToFileURL(parent)));
    return isFile(asUrl) ? [asUrl] : [literal, asUrl];
  } catch {
    return [literal];
  }
}

/** The paths that tsconfig.json offers. An alias for a package's types leaves its code where it is. */
export function aliasesIn(project: Project | undefined, specifier: string): string[] {
  const aliases = project?.aliasesOf(specifier) ?? [];
  return aliases.filter((each) => !/\.d\.[cm]?ts$/.test(each)).map((each) => path.normalize(each));
}
