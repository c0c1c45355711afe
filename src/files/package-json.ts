import path from 'node:path';
import { isRecord } from '../../decorators/rules.js';
import { isFile, upwardsFrom } from './paths.js';
import { readJson } from './read-source.js';

export function packageJsonIn(folder: string): string {
  return path.join(folder, 'package.json');
}

export function isPackage(folder: string): boolean {
  return isFile(packageJsonIn(folder));
}

/** The nearest folder, at or above this one, that has a package.json. */
export function nearestPackage(folder: string): string | undefined {
  return [...upwardsFrom(folder)].find(isPackage);
}

/** The unchecked fields of a folder's package.json. Throws when the file is missing or is not JSON. */
export function readPackageJson(folder: string): Readonly<Record<string, unknown>> {
  const content = readJson(packageJsonIn(folder));
  return isRecord(content) ? content : {};
}

/** The names of the packages that the package in a folder may import. */
export function dependencyNames(folder: string): string[] {
  try {
    const { dependencies, peerDependencies, optionalDependencies } = readPackageJson(folder);
    return Object.keys(Object.assign({}, dependencies, peerDependencies, optionalDependencies));
  } catch {
    // Importing the package reports its broken package.json.
    return [];
  }
}
