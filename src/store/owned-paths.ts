import path from 'node:path';
import { append } from '../catalog/lists.js';
import { installedAt } from '../files/node-resolution.js';
import { dependencyNames } from '../files/package-json.js';
import type { Lookup } from '../loader/resolver.js';
import { isWithin } from '../files/paths.js';
import type { FoundFiles } from '../scan/find-files.js';

/**
 * The files and folders whose modules a host evaluates itself, in place of Node. A reloadable host owns all that
 * it scans. Any host owns those from which Node would not find its copy of a `shared` package. It owns no more,
 * so that a module that the host also imports stays one module.
 */
export function ownedPaths({ files, folders }: FoundFiles, lookup: Lookup, reloadable: boolean): Set<string> {
  const allPaths = (): string[] => [...folders, ...files.map((each) => each.real)];
  if (lookup.shared.length === 0) return new Set(reloadable ? allPaths() : []);

  const packages = new Set(files.flatMap((each) => each.package?.folder ?? []));
  const wrongPackages = packagesWithWrongCopy(packages, lookup);
  if (reloadable) return new Set([...allPaths(), ...wrongPackages]);

  const unpackaged = files.filter((each) => !each.package).map((each) => each.real);
  const wrongFolders = new Set(
    [...new Set([...folders, ...unpackaged.map((each) => path.dirname(each))])].filter((folder) =>
      lookup.shared.some((name) => {
        const copy = installedAt(name, folder);
        if (copy) return copy !== installedAt(name, lookup.root);
        // The host's own files can import its package by name, though that is in no node_modules.
        return packages.has(folder) || !isWithin(lookup.root, folder);
      }),
    ),
  );
  return new Set([
    ...folders.filter((each) => wrongFolders.has(each)),
    ...unpackaged.filter((each) => wrongFolders.has(path.dirname(each))),
    ...wrongPackages,
  ]);
}

/** Those of the packages and their libraries that depend, at any depth, on a shared package and miss the host's copy. */
function packagesWithWrongCopy(packages: ReadonlySet<string>, { root, shared }: Lookup): Set<string> {
  const wrongPackages = new Set<string>();
  const dependents = new Map<string, string[]>();
  const reached = new Set(packages);
  for (const folder of reached) {
    for (const name of dependencyNames(folder)) {
      const copy = installedAt(name, folder);
      if (copy && copy === installedAt(name, root)) continue;
      if (shared.includes(name)) wrongPackages.add(folder);
      else if (copy) {
        reached.add(copy);
        append(dependents, copy, folder);
      }
    }
  }
  for (const folder of wrongPackages)
    for (const each of dependents.get(folder) ?? []) wrongPackages.add(each);
  return wrongPackages;
}
