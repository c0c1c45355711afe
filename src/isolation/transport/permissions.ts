import path from 'node:path';
import type { Diagnostic } from '../../../decorators/plug-error.js';
import { printable, quote } from '../../catalog/diagnostic.js';
import { compareText } from '../../catalog/entry.js';
import { realPathOf, statOf, toAbsolute, upwardsFrom } from '../../files/paths.js';
import type { FoundFiles } from '../../scan/find-files.js';
import { invalidOption, type DomainConfig } from '../options.js';
import { readablePaths } from './readable-paths.js';

const supports = (flag: string): boolean => process.allowedNodeEnvironmentFlags.has(flag);

/** The flags of Node's permission model. Throws on a restriction that this Node cannot enforce. */
export function permissionFlags(config: DomainConfig, scan: FoundFiles): string[] {
  const { read = [], write = [], spawn, workers, addons, network = true } = config.permissions ?? {};
  if (!network && !supports('--allow-net')) {
    invalidOption(
      `"permissions.network: false" cannot be enforced by Node ${process.versions.node}, which has no --allow-net. ` +
        'Use Node 26 or later, or leave it out and block the network around the host.',
    );
  }
  // Node checks a path as it is written, and a plug may use the symbolic link or the real path.
  const withRealPath = (location: string | URL): string[] => {
    const absolute = toAbsolute(location, config.root);
    return [absolute, realPathOf(absolute)];
  };

  return [
    supports('--permission') ? '--permission' : '--experimental-permission',
    ...grants('--allow-fs-read', [...readablePaths(config, scan), ...read.flatMap(withRealPath)]),
    ...grants('--allow-fs-write', write.flatMap(withRealPath)),
    ...(spawn ? ['--allow-child-process'] : []),
    ...(workers ? ['--allow-worker'] : []),
    ...(addons ? ['--allow-addons'] : []),
    ...(network && supports('--allow-net') ? ['--allow-net'] : []),
  ];
}

/** Leaves out duplicates and paths inside another, since Node 20 aborts on some such pairs. */
function grants(flag: string, locations: readonly string[]): string[] {
  const given = new Set(locations);
  const isInsideAnother = (location: string): boolean =>
    [...upwardsFrom(location)].some((each) => each !== location && given.has(each));
  return [...given]
    .filter((location) => !isInsideAnother(location))
    .toSorted(compareText)
    .map((location) => {
      if (location.includes('*'))
        invalidOption(`Node would read the * in ${location} as a wildcard. Name a folder without one.`);
      // A path that does not exist yet is treated as a folder that the plug will make.
      return `${flag}=${statOf(location)?.isFile() ? location : path.join(location, '*')}`;
    });
}

/** Node's own message for a denied access names neither the path nor a cure that applies to a domain. */
export function withPermissionCure(diagnostic: Diagnostic): Diagnostic {
  const { code, resource } = Object(diagnostic.cause) as Record<string, unknown>;
  if (code !== 'ERR_ACCESS_DENIED') return diagnostic;
  const what = typeof resource === 'string' && resource !== '' ? quote(resource) : 'that';
  const cure = printable(`The domain has no access to ${what}. If it should, grant it in "permissions".`);
  return Object.freeze({ ...diagnostic, message: `${diagnostic.message.split('\n', 1)[0]}\n  ${cure}` });
}
