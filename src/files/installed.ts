import path from 'node:path';
import { moduleFoldersOf, packageNameOf } from './node-resolution.js';
import { readJson } from './read-source.js';
import { fromRoot, isFile, realPathOf } from './paths.js';

const modulesFolder = `${path.sep}node_modules${path.sep}`;

export function isInstalled(file: string): boolean {
  return file.includes(modulesFolder);
}

/** The package.json of the installed package that a file belongs to. */
export function manifestOf(file: string): string {
  const folder = file.slice(0, file.lastIndexOf(modulesFolder) + modulesFolder.length - 1);
  return path.join(folder, packageNameOf(fromRoot(folder, file)), 'package.json');
}

/** Where a package is looked for, down to where it is. Links are not followed, as an upgrade may turn one. */
export function manifestsIn(folders: readonly string[], specifier: string): string[] {
  return untilFound(folders.map((each) => path.join(each, packageNameOf(specifier), 'package.json')));
}

/** The names of the packages that a package may import. None when its package.json cannot be read. */
export function dependenciesIn(manifest: string): string[] {
  try {
    const { dependencies, peerDependencies, optionalDependencies } = readJson(manifest) as Record<
      string,
      object
    >;
    return Object.keys({ ...dependencies, ...peerDependencies, ...optionalDependencies });
  } catch {
    return [];
  }
}

/** Where the packages that an installed one depends on are looked for. */
export function dependenciesOf(manifest: string): string[] {
  const folders = moduleFoldersOf(path.dirname(realPathOf(manifest)));
  return dependenciesIn(manifest)
    .filter((name) => name !== 'plugwell')
    .flatMap((name) => manifestsIn(folders, name));
}

/** The candidates up to the first that is there: the absence of the earlier ones matters too. */
export function untilFound(candidates: readonly string[]): string[] {
  const found = candidates.findIndex(isFile);
  return candidates.slice(0, found < 0 ? undefined : found + 1);
}
