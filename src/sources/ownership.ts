import path from 'node:path';
import { isWithin, upwardsFrom } from './paths.js';
import type { Scan } from './scan.js';

/**
 * Tells the files that a host evaluates for itself. A reloadable host does so with all in its scanned
 * paths. With `shared`, any host does so with packages and with files outside `realRoot`, whose imports
 * Node would lead to their own copies.
 */
export function ownership(
  { files, folders }: Scan,
  realRoot: string,
  what: 'all' | 'foreign',
): (file: string) => boolean {
  const packages = new Set(files.map((each) => each.package?.folder));
  const counts = (place: string): boolean =>
    what === 'all' || packages.has(place) || !isWithin(realRoot, place);
  const places = new Set([...folders, ...files.map((each) => each.real)].filter(counts));

  return (file) => {
    if (!/\.([cm]?[jt]s|[jt]sx|json)$/.test(file)) return false;
    for (const place of upwardsFrom(file)) {
      if (places.has(place)) return true;
      if (path.basename(place) === 'node_modules') break;
    }
    return false;
  };
}
