import { readlinkSync } from 'node:fs';
import path from 'node:path';
import { probe } from '../../catalog/foreign.js';
import { isInstalled } from '../../files/installed.js';
import { isWithin, realPathOf, upwardsFrom } from '../../files/paths.js';

/**
 * The symbolic links that Node must be allowed to read in order to follow `location`. It cannot be allowed a
 * link without all that is behind it, so this leaves out one that leads to the root, or to a folder above it.
 */
export function linksOn(location: string, realRoot: string): string[] {
  if (realPathOf(location) === location) return [];
  return [...upwardsFrom(location)].flatMap((link) => {
    const target = probe(() => readlinkSync(link));
    if (target === undefined || isWithin(realPathOf(link), realRoot) || realPathOf(link) === link) return [];
    const folder = realPathOf(path.dirname(link));
    // Further links are of the machine's layout, and only those among packages are known to hold just code.
    const further = linksOn(path.resolve(folder, target), realRoot);
    return [
      link,
      path.join(folder, path.basename(link)),
      ...further.filter((each) => isInstalled(each + path.sep)),
    ];
  });
}
