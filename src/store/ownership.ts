import path from 'node:path';
import { append } from '../catalog/lists.js';
import { installedAt } from '../files/node-resolution.js';
import { dependencyNames } from '../files/package-json.js';
import type { Lookup } from '../loader/resolver.js';
import { isWithin } from '../files/paths.js';
import type { FoundFiles } from '../scan/find-files.js';

/**
 * The files and folders whose modules a host evaluates for itself. A reloadable host does so with all in
 * its scanned paths. Any host does so where Node would not lead to its copy of a `shared` package, and
 * nowhere else, so that what the host imports itself stays the same module.
 */
export function ownedPlaces(
  { files, folders }: FoundFiles,
  lookup: Lookup,
  reloadable: boolean,
): Set<string> {
  const everyPlace = (): string[] => [...folders, ...files.map((each) => each.real)];
  if (lookup.shared.length === 0) return new Set(reloadable ? everyPlace() : []);

  const packages = new Set(files.flatMap((each) => each.package?.folder ?? []));
  const misled = misledPackages(packages, lookup);
  if (reloadable) return new Set([...everyPlace(), ...misled]);

  const loose = files.filter((each) => !each.package).map((each) => each.real);
  const astray = new Set(
    [...new Set([...folders, ...loose.map((each) => path.dirname(each))])].filter((folder) =>
      lookup.shared.some((name) => {
        const copy = installedAt(name, folder);
        if (copy) return copy !== installedAt(name, lookup.root);
        // The host's own files can import its package by name, though that is in no node_modules.
        return packages.has(folder) || !isWithin(lookup.root, folder);
      }),
    ),
  );
  return new Set([
    ...folders.filter((each) => astray.has(each)),
    ...loose.filter((each) => astray.has(path.dirname(each))),
    ...misled,
  ]);
}

/** Those of the packages and their libraries that depend, at any depth, on a shared package and miss the host's copy. */
function misledPackages(packages: ReadonlySet<string>, { root, shared }: Lookup): Set<string> {
  const misled = new Set<string>();
  const dependents = new Map<string, string[]>();
  const reached = new Set(packages);
  for (const folder of reached) {
    for (const name of dependencyNames(folder)) {
      const copy = installedAt(name, folder);
      if (copy && copy === installedAt(name, root)) continue;
      if (shared.includes(name)) misled.add(folder);
      else if (copy) {
        reached.add(copy);
        append(dependents, copy, folder);
      }
    }
  }
  for (const folder of misled) for (const each of dependents.get(folder) ?? []) misled.add(each);
  return misled;
}
