import path from 'node:path';
import type { Diagnostic } from '../../../decorators/plug-error.js';
import { diagnose, printable, quote } from '../../catalog/diagnostic.js';
import { compareText } from '../../catalog/entry.js';
import { realPathOf, statOf, toAbsolute, upwardsFrom } from '../../files/paths.js';
import type { FoundFiles } from '../../scan/find-files.js';
import { invalidOption, type DomainConfig, type Permissions } from '../options.js';
import { runtime } from '../runtime.js';
import { readablePaths } from './readable-paths.js';

const supports = (flag: string): boolean => process.allowedNodeEnvironmentFlags.has(flag);

/** The flags of the runtime's permission model. Throws on a restriction that it cannot enforce. */
export function permissionFlags(config: DomainConfig, scan: FoundFiles): string[] {
  if (runtime === 'Bun') {
    if (!config.permissions) return [];
    invalidOption(
      '"permissions" cannot be enforced by Bun. Leave them out, or run the host on Node or Deno.',
    );
  }
  // A path is checked as it is written, and a plug may use the symbolic link or the real path.
  const withRealPath = (location: string | URL): string[] => {
    const absolute = toAbsolute(location, config.root);
    return [absolute, realPathOf(absolute)];
  };
  const { read = [], write = [], ...others } = config.permissions ?? {};
  return (runtime === 'Deno' ? denoFlags : nodeFlags)({
    ...others,
    read: [...readablePaths(config, scan), ...read.flatMap(withRealPath)],
    write: write.flatMap(withRealPath),
  });
}

interface Grants extends Permissions {
  readonly read: readonly string[];
  readonly write: readonly string[];
}

function nodeFlags({ read, write, spawn, workers, addons, network = true }: Grants): string[] {
  if (!network && !supports('--allow-net')) {
    invalidOption(
      `"permissions.network: false" cannot be enforced by Node ${process.versions.node}, which has no --allow-net. ` +
        'Use Node 26 or later, or leave it out and block the network around the host.',
    );
  }
  return [
    supports('--permission') ? '--permission' : '--experimental-permission',
    ...grants('--allow-fs-read', read),
    ...grants('--allow-fs-write', write),
    ...(spawn ? ['--allow-child-process'] : []),
    ...(workers ? ['--allow-worker'] : []),
    ...(addons ? ['--allow-addons'] : []),
    ...(network && supports('--allow-net') ? ['--allow-net'] : []),
  ];
}

function denoFlags({ read, write, spawn, workers, addons, network = true }: Grants): string[] {
  if (workers === false)
    invalidOption(
      '"permissions.workers: false" cannot be enforced by Deno. Leave it out: a worker has its domain\'s permissions.',
    );
  const withComma = [...read, ...write].find((each) => each.includes(','));
  if (withComma) invalidOption(`Deno would split the path ${withComma} at its comma. Name one without any.`);
  // Deno takes an empty list for everything.
  const list = (flag: string, paths: readonly string[]): string[] =>
    paths.length > 0 ? [`${flag}=${paths.join(',')}`] : [];
  return [
    '--allow-env',
    '--allow-sys',
    ...list('--allow-read', read),
    ...list('--allow-write', write),
    ...(spawn ? ['--allow-run'] : []),
    ...(addons ? ['--allow-ffi'] : []),
    network ? '--allow-net' : '--cached-only',
  ];
}

/** Says so where a process does not get the restrictions that it has by default. */
export function unenforcedDefaults({ mode }: DomainConfig): Diagnostic[] {
  if (runtime !== 'Bun' || mode !== 'process') return [];
  const problem =
    "Bun has no permission model, so the domain's process may read, write and run all that the host may.";
  const cure = 'To restrict it, run the host on Node or Deno.';
  return [diagnose({}, { code: 'INVALID_OPTION', severity: 'info', problem, cure })];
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
  const { code, name, resource } = Object(diagnostic.cause) as Record<string, unknown>;
  if (code !== 'ERR_ACCESS_DENIED' && name !== 'NotCapable') return diagnostic;
  const what = typeof resource === 'string' && resource !== '' ? quote(resource) : 'that';
  const cure = printable(`The domain has no access to ${what}. If it should, grant it in "permissions".`);
  return Object.freeze({ ...diagnostic, message: `${diagnostic.message.split('\n', 1)[0]}\n  ${cure}` });
}
