import path from 'node:path';
import { moduleFoldersOf } from '../../files/node-resolution.js';
import { dependencyNames, isPackage, packageJsonIn, readPackageJson } from '../../files/package-json.js';
import { isWithin, realPathOf } from '../../files/paths.js';
import { linksOn } from './links.js';

/** The folders in which a file finds a package by its name, nearest first. */
type FoldersFor = (name: string, file: string) => readonly string[];

/** Collects the paths of packages, with those of the dependencies that they declare. */
export class ReadablePackages {
  readonly paths: Set<string> = new Set();
  readonly #visited: Set<string>;
  readonly #realRoot: string;
  readonly #foldersFor: FoldersFor;

  /** The dependencies of `ownFolder`, which is plugwell's, are left to {@link ownDependencies}. */
  constructor(ownFolder: string, realRoot: string, foldersFor: FoldersFor) {
    this.#visited = new Set([ownFolder]);
    this.#realRoot = realRoot;
    this.#foldersFor = foldersFor;
  }

  /** Adds the symbolic link and the real path. A package that contains the root is added file by file. */
  add(folder: string): void {
    const real = realPathOf(folder);
    const manifest = packageJsonIn(real);
    for (const each of isWithin(real, this.#realRoot) ? [manifest] : [folder, real]) this.paths.add(each);
    if (real !== folder) for (const link of linksOn(folder, this.#realRoot)) this.paths.add(link);
    if (this.#visited.has(real)) return;
    this.#visited.add(real);
    for (const name of ['plugwell', ...dependencyNames(real)])
      this.addInstalled(name, this.#foldersFor(name, manifest));
  }

  addInstalled(name: string, moduleFolders: readonly string[]): void {
    // A name from a package.json must not lead out of node_modules.
    if (name.split(/[\\/]/).some((part) => part === '' || part.startsWith('.'))) return;
    const found = moduleFolders.find((each) => isPackage(path.join(each, name)));
    if (found) this.add(path.join(found, name));
  }
}

let ownPaths: ReadonlySet<string> | undefined;

/**
 * The packages that plugwell itself loads. Finding them makes 2 MB of garbage, and to do that for every domain
 * makes V8 enlarge the host's young generation by 24 MB.
 */
export function ownDependencies(ownFolder: string): ReadonlySet<string> {
  if (ownPaths) return ownPaths;
  const packages = new ReadablePackages(ownFolder, ownFolder, (_, file) =>
    moduleFoldersOf(path.dirname(file)),
  );
  for (const name of Object.keys(readPackageJson(ownFolder)['dependencies'] ?? {}))
    packages.addInstalled(name, moduleFoldersOf(ownFolder));
  return (ownPaths = packages.paths);
}
