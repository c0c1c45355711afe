import Module from 'node:module';
import path from 'node:path';

/** The part of Yarn's Plug'n'Play API that stands in for node_modules folders. */
interface PnpApi {
  findPackageLocator(location: string): object | null;
  getPackageInformation(locator: object): { packageDependencies: ReadonlyMap<string, unknown> };
  resolveToUnqualified(request: string, issuer: string): string | null;
}

/** Whether Yarn's Plug'n'Play decides what code in this folder may import. */
export function isUnderPnp(folder: string): boolean {
  return apiFor(folder) !== undefined;
}

/** The folder of the package that Yarn gives code in `folder` by this name. It may lie in a zip file. */
export function pnpFolderOf(name: string, folder: string): string | undefined {
  try {
    const manifest = apiFor(folder)?.resolveToUnqualified(`${name}/package.json`, folder + path.sep);
    return manifest ? path.dirname(manifest) : undefined;
  } catch {
    // Yarn throws for a package that is not among the dependencies.
    return undefined;
  }
}

/** The names of the packages that Yarn lets code in `folder` import: its own package's, then the project's. */
export function pnpNamesOf(folder: string): string[] {
  const api = apiFor(folder);
  const locators = api ? [api.findPackageLocator(folder + path.sep)!, { name: null, reference: null }] : [];
  return [
    ...new Set(locators.flatMap((each) => [...api!.getPackageInformation(each).packageDependencies.keys()])),
  ];
}

function apiFor(folder: string): PnpApi | undefined {
  if (!process.versions['pnp']) return undefined;
  const api = (Module as { findPnpApi?(location: string): PnpApi | null }).findPnpApi?.(folder + path.sep);
  return api?.findPackageLocator(folder + path.sep) ? api : undefined;
}
