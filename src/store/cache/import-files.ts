import { channel } from 'node:diagnostics_channel';
import type { Diagnostic } from '../../../decorators/plug-error.js';
import type { ImportedModule } from '../../catalog/module.js';
import { importableOf } from '../file-module.js';
import { importEach } from '../../loader/import-all.js';
import { Loader } from '../../loader/loader.js';
import { fromRoot, isFile, realPathOf } from '../../files/paths.js';
import type { ScannedFile } from '../../scan/find-files.js';
import { isInstalled } from '../../files/installed.js';
import type { DescribeRequest } from './describe-request.js';
import { loadedFiles } from './loaded-files.js';

export interface ImportedFiles {
  /** One for each requested file that could be imported. */
  readonly modules: readonly ImportedModule[];
  readonly diagnostics: readonly Diagnostic[];
  /** Every other file that the imports loaded. */
  readonly loaded: readonly string[];
  /** The modules of one kind among those. They are loaded already, so this runs nothing. */
  alsoLoaded(kind: Kind): Promise<ImportedModule[]>;
}

type Kind = 'scanned' | 'local' | 'installed';

/** Imports the files as their host would. With `onImport`, they go one by one, and it is told of each beforehand. */
export async function importFiles(
  request: DescribeRequest,
  onImport?: (file: ScannedFile) => void,
): Promise<ImportedFiles> {
  const { root, lookup, ownedPaths, texts, timeout } = request;
  const loader = new Loader({ lookup, cacheDir: request.cacheDir });
  loader.own.paths = ownedPaths;
  loader.own.texts = texts;
  const importBatch = (files: readonly ScannedFile[]): ReturnType<typeof importEach> => {
    const modules = files.map((each) => importableOf(each, root, loader));
    return importEach(modules, timeout, channel('plugwell:import'));
  };

  const outcomes = [];
  for (const files of onImport ? request.files.map((each) => [each]) : [request.files]) {
    onImport?.(files[0]!);
    for (const each of await importBatch(files)) outcomes.push(each);
  }

  const known = new Set([...request.files.map((each) => each.real), realPathOf(process.argv[1] ?? '')]);
  const loaded = [...new Set([...loadedFiles(), ...loader.own.files])]
    .filter((each) => !known.has(each) && (texts.has(each) || isFile(each)))
    .toSorted();
  const realRoot = realPathOf(root);
  const scanned = new Map(request.others.map((each) => [each.real, each]));
  const kindOf = (real: string): Kind =>
    scanned.has(real) ? 'scanned' : isInstalled(real) ? 'installed' : 'local';

  return {
    modules: outcomes.filter((each) => 'exports' in each),
    diagnostics: outcomes.filter((each) => 'code' in each),
    loaded,
    async alsoLoaded(kind: Kind): Promise<ImportedModule[]> {
      const files = loaded
        .filter((real) => kindOf(real) === kind)
        .map((real) => scanned.get(real) ?? { file: fromRoot(realRoot, real), real });
      return (await importBatch(files)).filter((each) => 'exports' in each);
    },
  };
}
