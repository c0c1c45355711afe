import path from 'node:path';
import { compareText } from '../../catalog/entry.js';
import { realPathOf, statOf, toAbsolute, upwardsFrom } from '../../files/paths.js';
import type { FoundFiles } from '../../scan/find-files.js';
import { refuse, type Charter } from '../options.js';
import { neededPaths } from './needed-paths.js';

const knows = (flag: string): boolean => process.allowedNodeEnvironmentFlags.has(flag);

/** The flags of Node's permission model. Refuses a restriction that this Node cannot enforce. */
export function permissionFlags(charter: Charter, scan: FoundFiles): string[] {
  const { read = [], write = [], spawn, workers, addons, network = true } = charter.permissions ?? {};
  if (!network && !knows('--allow-net')) {
    refuse(
      `"permissions.network: false" cannot be enforced by Node ${process.versions.node}, which has no --allow-net. ` +
        'Use Node 26 or later, or leave it out and block the network around the host.',
    );
  }
  // Node judges a path as it is written, and code may use either.
  const bothWays = (place: string | URL): string[] => {
    const absolute = toAbsolute(place, charter.root);
    return [absolute, realPathOf(absolute)];
  };

  return [
    knows('--permission') ? '--permission' : '--experimental-permission',
    ...grants('--allow-fs-read', [...neededPaths(charter, scan), ...read.flatMap(bothWays)]),
    ...grants('--allow-fs-write', write.flatMap(bothWays)),
    ...(spawn ? ['--allow-child-process'] : []),
    ...(workers ? ['--allow-worker'] : []),
    ...(addons ? ['--allow-addons'] : []),
    ...(network && knows('--allow-net') ? ['--allow-net'] : []),
  ];
}

/** Each path once, and none inside another: Node 20 aborts on some such pairs. */
function grants(flag: string, places: readonly string[]): string[] {
  const given = new Set(places);
  const isInsideAnother = (place: string): boolean =>
    [...upwardsFrom(place)].some((each) => each !== place && given.has(each));
  return [...given]
    .filter((place) => !isInsideAnother(place))
    .toSorted(compareText)
    .map((place) => {
      if (place.includes('*'))
        refuse(`Node would read the * in ${place} as a wildcard. Name a folder without one.`);
      // What is not there yet is taken for a folder that the plug will make.
      return `${flag}=${statOf(place)?.isFile() ? place : path.join(place, '*')}`;
    });
}
