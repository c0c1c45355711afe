import { channel } from 'node:diagnostics_channel';
import type { Diagnostic } from '../../../decorators/plug-error.js';
import type { ImportedModule } from '../../catalog/module.js';
import { importableOf } from '../file-module.js';
import { importAll } from '../../loader/import-all.js';
import { Loader } from '../../loader/loader.js';
import { fromRoot, isFile, realPathOf } from '../../files/paths.js';
import type { ScannedFile } from '../../scan/find-files.js';
import { isInstalled } from '../../files/installed.js';
import type { Job } from './job.js';
import { loadedFiles } from './loaded-files.js';

export interface JobImports {
  /** Of the job's files that could be imported. */
  readonly modules: readonly ImportedModule[];
  readonly diagnostics: readonly Diagnostic[];
  /** Every other file that the imports loaded. */
  readonly loaded: readonly string[];
  /** The modules of one kind among those. They are loaded already, so this runs nothing. */
  along(kind: Kind): Promise<ImportedModule[]>;
}

type Kind = 'scanned' | 'local' | 'installed';

/** Imports a job's files as its host would. With `onImport`, they go one by one, and it is told of each beforehand. */
export async function importJob(job: Job, onImport?: (file: ScannedFile) => void): Promise<JobImports> {
  const { root, lookup, places, texts, timeout } = job;
  const loader = new Loader({ lookup });
  Object.assign(loader.own, { places, texts });
  const importFiles = (files: readonly ScannedFile[]): ReturnType<typeof importAll> =>
    importAll(
      files.map((each) => importableOf(each, root, loader)),
      timeout,
      channel('plugwell:import'),
    );

  const batches = [];
  for (const files of onImport ? job.files.map((each) => [each]) : [job.files]) {
    onImport?.(files[0]!);
    batches.push(await importFiles(files));
  }

  const known = new Set([...job.files.map((each) => each.real), realPathOf(process.argv[1] ?? '')]);
  const loaded = [...new Set([...loadedFiles(), ...loader.own.files])]
    .filter((each) => !known.has(each) && (texts.has(each) || isFile(each)))
    .toSorted();
  const realRoot = realPathOf(root);
  const scanned = new Map(job.others.map((each) => [each.real, each]));
  const kindOf = (real: string): Kind =>
    scanned.has(real) ? 'scanned' : isInstalled(real) ? 'installed' : 'local';

  return {
    modules: batches.flatMap((each) => each.modules),
    diagnostics: batches.flatMap((each) => each.diagnostics),
    loaded,
    async along(kind: Kind): Promise<ImportedModule[]> {
      const files = loaded
        .filter((real) => kindOf(real) === kind)
        .map((real) => scanned.get(real) ?? { file: fromRoot(realRoot, real), real });
      return (await importFiles(files)).modules;
    },
  };
}
