import path from 'node:path';
import { Argument } from 'commander';
import { PlugError } from '../../decorators/plug-error.js';
import { nodePlatform } from '../host/node-platform.js';
import type { DiscoverOptions } from '../host/options.js';
import { readPlugKey, type PlugKey } from '../scan/config-file.js';
import { firstFile } from '../files/candidates.js';
import { askPackage } from '../files/node-resolution.js';
import { packageJsonIn } from '../files/package-json.js';
import { rootOf } from '../files/paths.js';
import { namesSource } from '../scan/sources.js';

export function pathsArgument(): Argument {
  return new Argument('[paths...]', 'folders, files and globs to search, in place of the config file');
}

/**
 * The options that `discover()` would use in the working directory: these paths alone, or else the config file.
 * In a plug package with neither, its entry is the one source.
 */
export async function hostOptions(paths: readonly string[]): Promise<DiscoverOptions & { root: string }> {
  const options = await nodePlatform.configure(paths.length > 0 ? { paths } : {});
  if (namesSource(options)) return { ...options, root: rootOf(options.root) };
  const plug = await readPlugKey(process.cwd());
  if (plug) return { ...options, root: plug.folder, paths: [entryOf(plug.folder, plug)] };
  throw new PlugError(
    'INVALID_OPTION',
    `No source of plugs is named, as an argument or in a config file in or above ${process.cwd()}.\n` +
      '  Name a folder after the verb, or set "paths" in plugwell.config.json.',
  );
}

function entryOf(folder: string, { entry }: PlugKey): string {
  const file = entry === undefined ? mainOf(folder) : firstFile([path.join(folder, entry)]);
  if (file) return file;
  const problem = entry === undefined ? 'names no entry' : `names the entry "${entry}", which is no file`;
  throw new PlugError(
    'INVALID_OPTION',
    `The "plugwell" key of ${packageJsonIn(folder)} ${problem}.\n` +
      '  Build the package, correct "entry", or name a folder after the verb.',
  );
}

function mainOf(folder: string): string | undefined {
  try {
    return askPackage(folder, '', 'import');
  } catch {
    return undefined;
  }
}
