import { Argument } from 'commander';
import { PlugError } from '../../decorators/plug-error.js';
import { nodePlatform } from '../node-platform.js';
import type { DiscoverOptions } from '../options.js';
import { rootOf } from '../sources/paths.js';
import { namesSource } from '../sources/sources.js';

export function pathsArgument(): Argument {
  return new Argument('[paths...]', 'folders, files and globs to search, in place of the config file');
}

/** The options that `discover()` would use in the working directory: these paths alone, or else the config file. */
export async function hostOptions(paths: readonly string[]): Promise<DiscoverOptions & { root: string }> {
  const options = await nodePlatform.configure(paths.length > 0 ? { paths } : {});
  if (namesSource(options)) return { ...options, root: rootOf(options.root) };
  throw new PlugError(
    'INVALID_OPTION',
    `No source of plugs is named, as an argument or in a config file in or above ${process.cwd()}.\n` +
      '  Name a folder after the verb, or set "paths" in plugwell.config.json.',
  );
}
