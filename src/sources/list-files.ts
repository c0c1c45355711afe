import { messageOf } from '../catalog/diagnostic.js';
import type { Debug } from '../catalog/find-classes.js';
import { noSource } from './config-file.js';
import { explainFailure, importCycleOf } from './explain-failure.js';
import { Loader } from './loader/loader.js';
import type { Importer } from './loader/host-loader.js';
import { readSource } from './loader/read-source.js';
import { rootOf } from './paths.js';
import { scan } from './scan.js';
import { namesSource, withoutExtension, type Importables, type Sources } from './sources.js';

interface FileOptions extends Sources {
  readonly root?: string | URL;
  readonly importer?: Importer;
}

/** The files that `paths` names, ready to be imported. */
export function listFiles(options: FileOptions, debug: Debug | undefined): Importables {
  const root = rootOf(options.root);
  if (!namesSource(options)) return { modules: [], diagnostics: [noSource(root)] };
  const loader = new Loader(options.importer);
  const { files, diagnostics } = scan(root, options, debug);
  const modules = files.map(({ file, real }) => ({
    name: withoutExtension(file),
    file,
    import: () => {
      const importing = loader.import(real);
      if (debug)
        importing.catch((error) => debug(`${file}: passed over, as its import failed: ${messageOf(error)}`));
      return importing;
    },
    text: () => readSource(real),
    explain: (error: unknown) => explainFailure(error, real, root, loader.resolver),
    cycle: () => importCycleOf(real, root, loader.resolver),
  }));
  return { modules, diagnostics };
}
