import path from 'node:path';
import { PlugError } from '../../../decorators/plug-error.js';
import { messageOf } from '../../catalog/foreign.js';
import { Loader } from '../../loader/loader.js';
import { folderOf, type ScannedFile } from '../../scan/find-files.js';
import { openPackageCatalog } from '../package-catalog.js';

/** Replaces each package's catalog with the files that it lists, so that all classes get their keys together. */
export async function withoutCatalogs(files: readonly ScannedFile[], root: string): Promise<ScannedFile[]> {
  return (await Promise.all(files.map(async (each) => (each.isCatalog ? filesIn(each, root) : each)))).flat();
}

async function filesIn(catalog: ScannedFile, root: string): Promise<ScannedFile[]> {
  const [base, info] = [folderOf(catalog), catalog.package!];
  const fail = (why: string, cause?: unknown): never => {
    const cure =
      'Add its folder to "ignore" here, and name it in the "packages" that the host passes beside "catalog".';
    throw new PlugError('IMPORT_FAILED', `No catalog was built, as that of ${info.name} ${why}\n  ${cure}`, {
      cause,
    });
  };
  const source = await openPackageCatalog(catalog, root, new Loader()).catch((cause: unknown) =>
    fail(`could not be read: ${messageOf(cause)}`, cause),
  );
  if (source.files.some(({ plugs }) => plugs.some((each) => each.adopted)))
    fail('takes classes by conventions of its own.');
  return source.files.map(({ file }) => ({
    file,
    real: path.join(info.folder, path.posix.relative(base, file)),
    name: source.open(file).name,
    package: info,
  }));
}
