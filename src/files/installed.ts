import path from 'node:path';
import { moduleFoldersOf, packageNameOf } from './node-resolution.js';
import { dependencyNames } from './package-json.js';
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

/** Each package.json that a lookup tries, up to the one that exists. Links stay: an upgrade may retarget one. */
export function manifestsIn(folders: readonly string[], specifier: string): string[] {
  return untilFound(folders.map((each) => path.join(each, packageNameOf(specifier), 'package.json')));
}

/** {@link manifestsIn} for each package that an installed one depends on. */
export function dependencyManifestsOf(manifest: string): string[] {
  const folders = moduleFoldersOf(path.dirname(realPathOf(manifest)));
  return dependencyNames(path.dirname(manifest))
    .filter((name) => name !== 'plugwell')
    .flatMap((name) => manifestsIn(folders, name));
}

/** The candidates up to the first that is there: the absence of the earlier ones matters too. */
export function untilFound(candidates: readonly string[]): string[] {
  const found = candidates.findIndex(isFile);
  return candidates.slice(0, found < 0 ? undefined : found + 1);
}
