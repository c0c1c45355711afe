import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { realPathOf, upwardsFrom } from './paths.js';
import { loadLibrary } from './libraries.js';
import { firstFile } from './candidates.js';
import { codeOf } from './error-code.js';
import { isPackage, packageJsonIn, readPackageJson } from './package-json.js';

export type ImportKind = 'import' | 'require';

/** What Node would load for a specifier, or `undefined` when it finds nothing. */
export function askNode(specifier: string, parent: string, how: ImportKind): string | undefined {
  try {
    if (how === 'require') return createRequire(parent).resolve(specifier);
    const url = loadLibrary('import-meta-resolve').resolve(specifier, pathToFileURL(parent).href);
    return url.startsWith('file:') ? firstFile([fileURLToPath(url)]) : url;
  } catch (error) {
    if (codeOf(error).endsWith('MODULE_NOT_FOUND')) return undefined;
    throw error;
  }
}

/** The file for `subpath` (`''`, or such as `'/extra'`) of the package in `folder`, wherever that lies. */
export function askPackage(folder: string, subpath: string, how: ImportKind): string | undefined {
  const { name, main, exports } = isPackage(folder) ? readPackageJson(folder) : {};
  // A package with `exports` can import itself by name.
  if (exports && typeof name === 'string') return askNode(name + subpath, packageJsonIn(folder), how);
  const first = subpath === '' && typeof main === 'string' ? main : subpath;
  return firstFile([first, subpath].map((each) => path.join(folder, each || 'index')));
}

export function packageNameOf(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}

/** The node_modules folders that code in `folder` can import from, nearest first. */
export function moduleFoldersOf(folder: string): string[] {
  return [...upwardsFrom(folder)]
    .filter((each) => path.basename(each) !== 'node_modules')
    .map((each) => path.join(each, 'node_modules'));
}

/** The real folder of the package that code in `folder` gets by this name. */
export function installedAt(name: string, folder: string): string | undefined {
  const found = moduleFoldersOf(folder).find((each) => isPackage(path.join(each, name)));
  return found && realPathOf(path.join(found, name));
}
