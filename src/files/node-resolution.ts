import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { firstFile, nodeCandidatesFor } from './candidates.js';
import { conditionsFor, type ImportKind } from './conditions.js';
import { codeOf } from './error-code.js';
import { isPackage, packageJsonIn, readPackageJson } from './package-json.js';
import { targetIn } from './package-maps.js';
import { isFile, realPathOf, statOf, upwardsFrom } from './paths.js';
import { isUnderPnp, pnpFolderOf } from './yarn-pnp.js';

export type { ImportKind };

/** Where Node's rules send a package's name or a `#` import. No file need be there. */
export interface PackageTarget {
  /** A path, or the name of a built-in module. */
  readonly path: string;
  /** The folder of the package that it belongs to. */
  readonly folder: string;
  /** The field of its package.json that gave the path. */
  readonly field?: 'exports' | 'imports' | 'main';
}

/** Gives `undefined` when no such package is installed, and throws when its package.json refuses the specifier. */
export function packageTargetOf(
  specifier: string,
  folder: string,
  conditions: ReadonlySet<string>,
): PackageTarget | undefined {
  if (isBuiltin(specifier)) return { path: specifier, folder };
  const scope = scopeOf(folder);
  const own = scope ? readPackageJson(scope) : {};
  if (specifier.startsWith('#')) {
    const manifest = packageJsonIn(scope ?? folder);
    const target = targetIn({ field: 'imports', value: own['imports'], manifest }, specifier, conditions);
    if (!target.startsWith('./')) return packageTargetOf(target, scope!, conditions);
    return { path: pathIn(scope!, target), folder: scope!, field: 'imports' };
  }
  const name = packageNameOf(specifier);
  const home = own['name'] === name && own['exports'] ? scope : folderOfPackage(name, folder);
  return home === undefined ? undefined : targetInPackage(home, specifier.slice(name.length), conditions);
}

/** The target for `subpath` (`''`, or such as `'/extra'`) of the package in `folder`, wherever that lies. */
export function targetInPackage(
  folder: string,
  subpath: string,
  conditions: ReadonlySet<string>,
): PackageTarget {
  const { exports } = isPackage(folder) ? readPackageJson(folder) : {};
  if (exports === undefined || exports === null)
    return { path: path.join(folder, subpath || path.sep), folder, field: subpath ? undefined : 'main' };
  const map = { field: 'exports', value: exports, manifest: packageJsonIn(folder) } as const;
  return { path: pathIn(folder, targetIn(map, `.${subpath}`, conditions)), folder, field: 'exports' };
}

/** The file that Node's `import` would load for a target: only `main` may lack its extension. */
export function importedFileOf(target: Pick<PackageTarget, 'path' | 'field'>): string | undefined {
  return (target.field === 'main' ? [...nodeCandidatesFor(target.path)] : [target.path]).find(isFile);
}

/** What the host's `require` would load, with whatever hooks it has. */
export function requiredFileOf(specifier: string, parent: string): string | undefined {
  try {
    return createRequire(parent).resolve(specifier);
  } catch (error) {
    // The caller's own search tells what is wrong with a package.json, and names the cure.
    if (codeOf(error) === 'ERR_ACCESS_DENIED') throw error;
    return undefined;
  }
}

/** The real path of the file for {@link targetInPackage}, or of its TypeScript source. */
export function askPackage(folder: string, subpath: string, how: ImportKind): string | undefined {
  return firstFile([targetInPackage(folder, subpath, conditionsFor(how)).path], 'node');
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
  const found = placesOf(name, folder).find(isPackage);
  return found && realPathOf(found);
}

function folderOfPackage(name: string, folder: string): string | undefined {
  return placesOf(name, folder).find((each) => statOf(each)?.isDirectory());
}

function placesOf(name: string, folder: string): string[] {
  if (isUnderPnp(folder)) return [pnpFolderOf(name, folder) ?? []].flat();
  return moduleFoldersOf(folder).map((each) => path.join(each, name));
}

/** The folder of the package.json that governs a folder. */
function scopeOf(folder: string): string | undefined {
  for (const each of upwardsFrom(folder)) {
    if (path.basename(each) === 'node_modules') break;
    if (isPackage(each)) return each;
  }
  return undefined;
}

/** A target in package.json is a relative URL. */
function pathIn(folder: string, target: string): string {
  if (!/[%?#\\]/.test(target)) return path.join(folder, target);
  return fileURLToPath(new URL(target, pathToFileURL(packageJsonIn(folder))));
}
