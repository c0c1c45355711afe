import path from 'node:path';
import type { Lookup } from './loader/resolver.js';
import { isWithin, upwardsFrom } from './paths.js';
import type { Scan } from './scan.js';

/**
 * The files and folders whose modules a host evaluates for itself. A reloadable host does so with all in
 * its scanned paths. With `shared`, any host does so with packages and with files outside its root, whose
 * imports Node would lead to their own copies.
 */
export function ownedPlaces(
  { files, folders }: Scan,
  { root, shared }: Lookup,
  reloadable: boolean,
): Set<string> {
  if (!reloadable && shared.length === 0) return new Set();
  const packages = new Set(files.map((each) => each.package?.folder));
  const counts = (place: string): boolean => reloadable || packages.has(place) || !isWithin(root, place);
  return new Set([...folders, ...files.map((each) => each.real)].filter(counts));
}

/** Whether the file is a module in one of the places, and not in a package installed there. */
export function isOwned(file: string, places: ReadonlySet<string>): boolean {
  if (places.size === 0 || !/\.([cm]?[jt]s|[jt]sx|json)$/.test(file)) return false;
  for (const place of upwardsFrom(file)) {
    if (places.has(place)) return true;
    if (path.basename(place) === 'node_modules') break;
  }
  return false;
}
