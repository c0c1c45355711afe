import type { Diagnostic } from '../../../decorators/plug-error.js';
import { diagnose, messageOf } from '../../catalog/diagnostic.js';
import type { Convention, Debug } from '../../catalog/find-classes.js';
import { TokenRegistry } from '../../catalog/token-registry.js';
import { isUnique } from '../../catalog/stored.js';
import { importableOf } from '../../store/file-module.js';
import type { Importer } from '../../loader/host-loader.js';
import type { Loader } from '../../loader/loader.js';
import { folderOf, type ScannedFile } from '../../scan/find-files.js';
import type { Importables } from '../file-source.js';
import type { StoredSource } from '../../store/stored-source.js';

export interface ListOptions {
  readonly root: string;
  readonly importer: Importer | undefined;
  readonly conventions: readonly Convention[];
  readonly lazy: boolean;
  readonly reloadable: boolean;
  readonly cacheDir: string | URL | undefined;
  /** What tells this host's cache from another's in the same folder. */
  readonly cacheName: unknown;
  readonly timeout: number;
  readonly debug: Debug | undefined;
}

/** Scanned files as modules to import or, for a lazy host and a package's catalog, as stored descriptions. */
export async function listFiles(
  scanned: readonly ScannedFile[],
  options: ListOptions,
  loader: Loader,
): Promise<Importables> {
  const { root, conventions, cacheDir, timeout, debug } = options;
  const stored: StoredSource[] = [];
  const diagnostics: Diagnostic[] = [];

  for (const each of scanned.filter(({ isCatalog }) => isCatalog)) {
    const { openPackageCatalog } = await import('../../store/package-catalog.js');
    try {
      stored.push(await openPackageCatalog(each, root, loader));
    } catch (cause) {
      const problem = `the package's catalog could not be read: ${messageOf(cause)}`;
      diagnostics.push(
        diagnose(
          { file: folderOf(each) },
          { code: 'IMPORT_FAILED', problem, cure: 'Reinstall the package, or upgrade plugwell.', cause },
        ),
      );
    }
  }

  const modules = scanned.filter(({ isCatalog }) => !isCatalog);
  const isCached =
    options.lazy && canCross(options) ? ({ real }: ScannedFile) => !loader.own.texts.has(real) : () => false;
  const files = modules.filter(isCached);
  if (files.length > 0) {
    const { cachedCatalog } = await import('../../store/cache/cached-catalog.js');
    const refs = conventions.map(({ contract }) => new TokenRegistry().refOf(contract));
    const cached = await cachedCatalog({
      root,
      files,
      cacheDir,
      name: [options.cacheName, options.reloadable],
      conventions: refs,
      timeout,
      loader,
      debug,
    });
    stored.push(cached.source);
    diagnostics.push(...cached.diagnostics);
  }
  return {
    modules: modules.filter((each) => !isCached(each)).map((each) => importableOf(each, root, loader, debug)),
    stored,
    diagnostics,
  };
}

/** A function, a class or a unique symbol cannot cross to a worker, and no cache could tell when it had changed. */
function canCross({ importer, conventions, debug }: ListOptions): boolean {
  // A CommonJS bundle has no URL by which to find the worker.
  if (!import.meta.url) return false;
  const crosses = !importer && conventions.every(({ contract, match }) => !match && !isUnique(contract));
  if (!crosses)
    debug?.('the host imports every file, as "importer" or "conventions" cannot cross to a worker');
  return crosses;
}
