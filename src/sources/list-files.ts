import type { Convention, Debug } from '../catalog/find-classes.js';
import { Linker } from '../catalog/linker.js';
import { isUnique } from '../catalog/stored.js';
import { noSource } from './config-file.js';
import { importableOf } from './file-module.js';
import type { Importer } from './loader/host-loader.js';
import { Loader } from './loader/loader.js';
import { rootOf } from './paths.js';
import { scan } from './scan.js';
import { namesSource, type Importables, type Sources } from './sources.js';

export interface FileOptions extends Sources {
  readonly root?: string | URL;
  readonly importer?: Importer;
  readonly conventions?: readonly Convention[];
  readonly lazy: boolean;
  readonly cacheDir?: string | URL;
  readonly timeout: number;
}

/** The files that `paths` names: ready to be imported or, for a lazy host, as stored descriptions. */
export async function listFiles(options: FileOptions, debug: Debug | undefined): Promise<Importables> {
  const { paths, ignore, importer, conventions = [], cacheDir, timeout } = options;
  const root = rootOf(options.root);
  if (!namesSource(options)) return { modules: [], diagnostics: [noSource(root)] };
  const loader = new Loader(importer);
  const { files, diagnostics } = scan(root, options, debug);

  // A function, a class or a unique symbol cannot cross to a worker, and no cache could tell when it had changed.
  const canCross = !importer && conventions.every(({ contract, match }) => !match && !isUnique(contract));
  if (options.lazy && !canCross)
    debug?.('the host imports every file, as "importer" or "conventions" cannot cross to a worker');
  if (!options.lazy || !canCross || files.length === 0) {
    return { modules: files.map((each) => importableOf(each, root, loader, debug)), diagnostics };
  }

  const { cachedCatalog } = await import('./cache/cached-catalog.js');
  const refs = conventions.map(({ contract }) => new Linker().refOf(contract));
  const cached = await cachedCatalog({
    root,
    files,
    cacheDir,
    name: [paths, ignore],
    conventions: refs,
    timeout,
    loader,
    debug,
  });
  return { modules: [], stored: [cached.source], diagnostics: [...diagnostics, ...cached.diagnostics] };
}
