import { fromRoot, isWithin } from '../../files/paths.js';
import type { Loader } from '../../loader/loader.js';
import { folderOf, type ScannedFile } from '../../scan/find-files.js';

/** The real path of the file and, for a package, of every module in it that the loader evaluated. */
export function modulesOf({ real, package: info }: ScannedFile, { own }: Loader): string[] {
  return info ? [real, ...own.files.filter((each) => isWithin(info.folder, each))] : [real];
}

/** Has the loader forget the modules and their importers. Returns the plug files among them, as paths from the root. */
export function forgetModules(
  modules: readonly string[],
  files: readonly ScannedFile[],
  { own, resolver }: Loader,
): string[] {
  const stale = own.withImporters(modules);
  own.forget(stale);
  resolver.reset();
  const byReal = new Map(files.map((each) => [each.real, each.file]));
  const catalogs = files.filter((each) => each.isCatalog);
  return [...stale].flatMap((real) => {
    const catalog = catalogs.find((each) => isWithin(each.package!.folder, real));
    return (
      byReal.get(real) ?? (catalog ? `${folderOf(catalog)}/${fromRoot(catalog.package!.folder, real)}` : [])
    );
  });
}
