import { messageOf } from '../catalog/diagnostic.js';
import type { Debug } from '../catalog/find-classes.js';
import { explainFailure, importCycleOf } from './explain-failure.js';
import type { Loader } from './loader/loader.js';
import type { ScannedFile } from './scan.js';
import { withoutExtension, type Importable } from './sources.js';

export function importableOf(
  { file, real, name, package: info }: ScannedFile,
  root: string,
  loader: Loader,
  debug?: Debug,
): Importable {
  return {
    name: name ?? withoutExtension(file),
    version: info?.version,
    file,
    import(): Promise<unknown> {
      const importing = loader.import(real);
      if (debug)
        importing.catch((error) => debug(`${file}: passed over, as its import failed: ${messageOf(error)}`));
      return importing;
    },
    text: () => loader.textOf(real),
    explain: (error) => explainFailure(error, real, root, loader.resolver),
    cycle: () => importCycleOf(real, root, loader.resolver),
  };
}
