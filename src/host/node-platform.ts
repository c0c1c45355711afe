import { AsyncLocalStorage } from 'node:async_hooks';
import { channel } from 'node:diagnostics_channel';
import { printable } from '../catalog/diagnostic.js';
import type { Debug } from '../catalog/find-classes.js';
import { generateConstructor } from '../container/generated-constructor.js';
import {
  checkDiscoverOptions,
  defaultTimeout,
  isLazy,
  isReloadable,
  type DiscoverOptions,
} from './options.js';
import type { Platform } from './platform.js';
import { noSource, readConfig } from '../scan/config-file.js';
import { DiskFileSource } from './files/disk.js';
import { cacheFolderOf } from '../loader/compile/cache-folder.js';
import type { Compile } from '../loader/compile/request.js';
import { explainFailure } from '../loader/explain-failure.js';
import { Loader } from '../loader/loader.js';
import { lookupOf } from '../loader/resolver.js';
import { rootOf } from '../files/paths.js';
import { findFiles, type FindFiles } from '../scan/find-files.js';
import { namesSource } from '../scan/sources.js';
import { notLazy } from '../store/cache/not-lazy.js';
import type { FileSource } from './file-source.js';

export const nodePlatform: Platform = {
  configure,
  openFiles,
  debugger: () => (isDebugging(process.env['DEBUG']) ? printDebugLine : undefined),
  warn: ({ code, message }) => process.emitWarning(message, { type: 'PlugWarning', code }),
  generate: generateConstructor,
  AsyncStorage: AsyncLocalStorage,
  channels: {
    import: channel('plugwell:import'),
    construct: channel('plugwell:construct'),
    start: channel('plugwell:start'),
    stop: channel('plugwell:stop'),
    call: channel('plugwell:call'),
  },
};

export async function configure(given: DiscoverOptions, compile?: Compile): Promise<DiscoverOptions> {
  if (namesSource(given)) return given;
  const cacheDir = compile ? undefined : cacheFolderOf(rootOf(given.root), given.cacheDir);
  let allowWriting!: (may: boolean) => void;
  const mayWrite = new Promise<boolean>((resolve) => (allowWriting = resolve));
  const loader = new Loader({ importer: given.importer, compile, cacheDir, mayWrite });
  const config = await readConfig(rootOf(given.root), {
    import: (file) => loader.import(file),
    explain: (error, file, folder) => explainFailure(error, file, folder, loader.resolver),
  });
  if (!config) return given;
  checkDiscoverOptions(config.file, config.options);
  const stated = Object.entries(given).filter(([, value]) => value !== undefined);
  const options = {
    ...config.options,
    ...Object.fromEntries(stated),
    root: rootOf(config.options.root, config.folder),
  };
  allowWriting(cacheFolderOf(options.root, options.cacheDir) === cacheDir);
  return options;
}

/** A domain passes `scan` and `compile`, as its host does both for it. */
export function openFiles(
  options: DiscoverOptions,
  debug: Debug | undefined,
  scan: FindFiles = findFiles,
  compile?: Compile,
): FileSource {
  const { importer, conventions = [], paths, ignore, packages, packageKey } = options;
  const root = rootOf(options.root);
  // A domain must not write code that its host would run.
  const cacheDir = compile ? undefined : cacheFolderOf(root, options.cacheDir);
  const lookup = lookupOf(root, options);
  const reloadable = isReloadable(options);
  const fileOptions = {
    root,
    scan,
    lookup,
    loader: new Loader({ importer, lookup, compile, cacheDir }),
    conventions,
    cacheDir,
    cacheName: [[paths, ignore, packages, packageKey, lookup], reloadable],
    lazy: isLazy(options),
    reloadable,
    timeout: options.timeout ?? defaultTimeout,
    debug,
  };
  const diagnostics = namesSource(options) ? [] : [noSource(root)];
  if (options.lazy && options.adapter)
    diagnostics.push(notLazy('the container behind "adapter" resolves synchronously', 'Leave out "lazy".'));
  const disk = new DiskFileSource(fileOptions, diagnostics);
  disk.add(options);
  return disk;
}

/** Reads the variable as the `debug` package does: names split by commas or spaces, `*` for any, `-` to exclude. */
function isDebugging(variable: string = ''): boolean {
  const names = variable.split(/[\s,]+/);
  const isOurs = (name: string): boolean => /^(\*|plugwell(:?\*)?)$/.test(name);
  return names.some(isOurs) && !names.some((name) => name.startsWith('-') && isOurs(name.slice(1)));
}

const printDebugLine: Debug = (line) => void process.stderr.write(`plugwell ${printable(line)}\n`);
