import { channel } from 'node:diagnostics_channel';
import { printable } from './catalog/diagnostic.js';
import type { Debug } from './catalog/find-classes.js';
import { checkDiscoverOptions, defaultTimeout, isLazy, type DiscoverOptions } from './options.js';
import type { Platform } from './platform.js';
import { readConfig } from './sources/config-file.js';
import { listFiles } from './sources/list-files.js';
import { rootOf } from './sources/paths.js';
import { namesSource } from './sources/sources.js';

export const nodePlatform: Platform = {
  configure,
  listFiles: (options, debug) =>
    listFiles({ ...options, lazy: isLazy(options), timeout: options.timeout ?? defaultTimeout }, debug),
  debugger: () => (isDebugging(process.env['DEBUG']) ? printDebugLine : undefined),
  warn: ({ code, message }) => process.emitWarning(message, { type: 'PlugWarning', code }),
  channels: {
    import: channel('plugwell:import'),
    construct: channel('plugwell:construct'),
    start: channel('plugwell:start'),
    stop: channel('plugwell:stop'),
  },
};

async function configure(given: DiscoverOptions): Promise<DiscoverOptions> {
  if (namesSource(given)) return given;
  const config = await readConfig(rootOf(given.root), given.importer);
  if (!config) return given;
  checkDiscoverOptions(config.file, config.options);
  const stated = Object.entries(given).filter(([, value]) => value !== undefined);
  return {
    ...config.options,
    ...Object.fromEntries(stated),
    root: rootOf(config.options.root, config.folder),
  };
}

/** Reads the variable as the `debug` package does: names apart by commas or spaces, `*` for any, `-` against. */
function isDebugging(variable: string = ''): boolean {
  const names = variable.split(/[\s,]+/);
  const isOurs = (name: string): boolean => /^(\*|plugwell(:?\*)?)$/.test(name);
  return names.some(isOurs) && !names.some((name) => name.startsWith('-') && isOurs(name.slice(1)));
}

const printDebugLine: Debug = (line) => void process.stderr.write(`plugwell ${printable(line)}\n`);
