import { messageOf } from '../catalog/foreign.js';
import type { Debug } from '../catalog/find-classes.js';
import { explainFailure, importCycleOf } from '../loader/explain-failure.js';
import type { Loader } from '../loader/loader.js';
import type { ScannedFile } from '../scan/find-files.js';
import { withoutExtension, type ImportableModule } from '../catalog/module.js';

export function importableOf(
  { file, real, name, package: info }: ScannedFile,
  root: string,
  loader: Loader,
  debug?: Debug,
): ImportableModule {
  return {
    name: name ?? withoutExtension(file),
    version: info?.version,
    packageName: info?.name,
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
