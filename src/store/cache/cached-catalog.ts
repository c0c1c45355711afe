import path from 'node:path';
import type { Diagnostic } from '../../../decorators/plug-error.js';
import { compareText } from '../../catalog/entry.js';
import type { ImportableModule } from '../../catalog/module.js';
import { resolutionFlags } from '../../files/conditions.js';
import { helperScript } from '../../files/own-files.js';
import { importableOf } from '../file-module.js';
import { realPathOf } from '../../files/paths.js';
import type { ScannedFile } from '../../scan/find-files.js';
import type { StoredSource } from '../stored-source.js';
import { CacheFile } from './cache-file.js';
import type { CacheOptions } from './cache-options.js';
import { checkCache } from './check-cache.js';
import type { Description } from './describe-files.js';
import { sendConvention } from './sent-conventions.js';

/** Descriptions of the files: from the cache where it is still valid, and otherwise from a worker. */
export async function cachedCatalog(
  files: readonly ScannedFile[],
  options: CacheOptions,
): Promise<{ source: StoredSource; diagnostics: readonly Diagnostic[] }> {
  const { root, cacheDir, cacheName, loader, debug } = options;
  const conventions = options.conventions.map(sendConvention);
  const { node, bun, deno } = process.versions;
  const key = JSON.stringify([root, cacheName, conventions, [node, bun, deno], loadingFlags()]);
  const cacheFile = cacheDir === undefined ? undefined : new CacheFile(cacheDir, key, debug);
  const checked = checkCache(cacheFile?.read(), files, plugwellFiles(), loader.own.texts);

  let described: readonly Description[] = checked.listed;
  let diagnostics: readonly Diagnostic[] = [];
  if (!checked.isCurrent) {
    const { refresh } = await import('./refresh.js');
    const fresh = await refresh(files, conventions, checked, options);
    cacheFile?.write(fresh.cache);
    described = [...described, ...fresh.described];
    diagnostics = fresh.diagnostics;
  }
  for (const { file, plugs } of debug ? described : [])
    debug?.(`${file}: listed with ${plugs.length} of its classes`);

  const scanned = new Map(files.map((each) => [each.file, each]));
  const source: StoredSource = {
    files: described.toSorted((a, b) => compareText(a.file, b.file)),
    open(file: string): ImportableModule {
      const found = scanned.get(file) ?? { file, real: path.resolve(realPathOf(root), file) };
      return importableOf(found, root, loader, debug);
    },
    keepsNames: true,
    outdated(file: string): string {
      const cache = cacheFile?.read();
      if (cache) cacheFile?.write({ ...cache, files: cache.files.filter((each) => each.file !== file) });
      return 'The next start describes it anew. If this comes back, its decorators depend on more than files.';
    },
  };
  return { source, diagnostics };
}

/** A change to plugwell changes one of these: chunk names hold a hash, and the worker's entry imports the rest. */
function plugwellFiles(): string[] {
  const worker = helperScript('describe-worker.js')!;
  return [worker, path.join(worker, '../index.js'), path.join(worker, '../../package.json')];
}

/** The flags that change which file an import leads to, or who compiles it. */
function loadingFlags(): string[] {
  const flags = [...process.execArgv, process.env['NODE_OPTIONS'] ?? ''].join(' ');
  const hooks = flags.match(/(--import|--(experimental-)?loader)[= ]\S+|--preserve-symlinks/g) ?? [];
  return [...resolutionFlags(), ...hooks];
}
