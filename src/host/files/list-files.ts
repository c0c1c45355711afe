import type { Diagnostic } from '../../../decorators/plug-error.js';
import { diagnose } from '../../catalog/diagnostic.js';
import { messageOf } from '../../catalog/foreign.js';
import { importableOf } from '../../store/file-module.js';
import type { Lookup } from '../../loader/resolver.js';
import type { CacheOptions } from '../../store/cache/cache-options.js';
import { whyNotLazy } from '../../store/cache/not-lazy.js';
import { emptyPackages } from '../../scan/empty-packages.js';
import { folderOf, type FindFiles, type ScannedFile } from '../../scan/find-files.js';
import type { Importables } from '../file-source.js';
import type { StoredSource } from '../../store/stored-source.js';

export interface FileOptions extends CacheOptions {
  readonly scan: FindFiles;
  readonly lookup: Lookup;
  readonly lazy: boolean;
  readonly reloadable: boolean;
}

/** Scanned files as modules to import or, for a lazy host and a package's catalog, as stored descriptions. */
export async function listFiles(scanned: readonly ScannedFile[], options: FileOptions): Promise<Importables> {
  const { root, loader, debug } = options;
  const stored: StoredSource[] = [];
  const diagnostics: Diagnostic[] = [];

  for (const each of scanned.filter(({ isCatalog }) => isCatalog)) {
    const { openPackageCatalog } = await import('../../store/package-catalog.js');
    try {
      stored.push(await openPackageCatalog(each, root, loader));
    } catch (cause) {
      const problem = `the package's catalog could not be read: ${messageOf(cause)}`;
      const cure = 'Reinstall the package, or upgrade plugwell.';
      diagnostics.push(diagnose({ file: folderOf(each) }, { code: 'IMPORT_FAILED', problem, cure, cause }));
    }
  }

  const modules = scanned.filter(({ isCatalog }) => !isCatalog);
  const obstacle = options.lazy && modules.length > 0 ? await whyNotLazy(options) : undefined;
  if (obstacle) diagnostics.push(obstacle);
  const isCached = ({ real }: ScannedFile): boolean =>
    options.lazy && !obstacle && !loader.own.texts.has(real);
  const files = modules.filter(isCached);
  if (files.length > 0) {
    const { cachedCatalog } = await import('../../store/cache/cached-catalog.js');
    const cached = await cachedCatalog(files, options);
    stored.push(cached.source);
    diagnostics.push(...cached.diagnostics);
  }
  return {
    modules: modules.filter((each) => !isCached(each)).map((each) => importableOf(each, root, loader, debug)),
    stored,
    diagnostics,
    emptyPackages: (results) => emptyPackages(scanned, results),
  };
}
