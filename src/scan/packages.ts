import { readdirSync } from 'node:fs';
import path from 'node:path';
import { isRecord } from '../../decorators/rules.js';
import { compareText } from '../catalog/entry.js';
import { withoutExtension } from '../catalog/module.js';
import { firstFile } from '../files/candidates.js';
import { askPackage, moduleFoldersOf } from '../files/node-resolution.js';
import { codeOf } from '../files/error-code.js';
import { isPackage, readPackageJson } from '../files/package-json.js';
import { fromRoot, isSourceFile, isWithin, realPathOf } from '../files/paths.js';
import { isUnderPnp, pnpFolderOf, pnpNamesOf } from '../files/yarn-pnp.js';
import { loadLibrary } from '../files/libraries.js';

/** What ids and versions of a package's plugs are made from. */
export interface PackageInfo {
  readonly name: string;
  readonly version?: string;
  /** Real. */
  readonly folder: string;
  /** The real path of the file whose plugs have the package's bare name for an id. */
  readonly entry?: string;
  /** How the option `packages` asked for it. Absent for one that `paths` came upon. */
  readonly askedBy?: 'name' | 'pattern';
}

export interface PlugPackage extends PackageInfo {
  /** Real paths by the name that their plugs' ids start with. Empty when there is a catalog. */
  readonly modules: ReadonlyMap<string, string>;
  /** The real path of its built catalog. */
  readonly catalog?: string;
  /** What its list under `packageKey` names in vain. The rest of the list still counts. */
  readonly missing?: readonly unknown[];
}

/**
 * Reads the package in a folder. Gives `undefined` for a folder that is no package or names nothing to
 * import, and throws when its package.json is broken or names a file that is not there.
 */
export function readPackage(given: string, packageKey?: string): PlugPackage | undefined {
  const folder = realPathOf(given);
  const fields = readPackageJson(folder);
  const { name, version: stated, main, exports, plugwell } = fields;
  if (typeof name !== 'string') return undefined;
  const version = typeof stated === 'string' ? stated : undefined;
  const listed = packageKey === undefined ? undefined : valueAt(fields, packageKey);
  if (listed !== undefined) return { name, version, folder, ...listedModules(name, folder, listed) };
  checkKey(plugwell);

  const named = (key: 'entry' | 'catalog'): string | undefined => {
    const file = isRecord(plugwell) ? plugwell[key] : key === 'entry' ? plugwell : undefined;
    if (file === undefined) return undefined;
    const found = typeof file === 'string' && firstFile([path.join(folder, file)]);
    if (!found)
      throw new Error(`its "plugwell" key names the ${key} ${JSON.stringify(file)}, which is no file`);
    return found;
  };

  const subpaths = isRecord(exports) ? Object.keys(exports).filter((each) => each.startsWith('.')) : [];
  const hasMain = subpaths.length === 0 || subpaths.includes('.');
  const catalog = named('catalog');
  const entry = named('entry') ?? (hasMain ? exported(folder, '') : undefined);
  if (catalog) return { name, version, folder, entry, catalog, modules: new Map() };
  if (entry) return { name, version, folder, entry, modules: new Map([[name, entry]]) };

  const modules = subpaths
    .filter((each) => !each.includes('*'))
    .flatMap((each): [string, string][] => {
      const file = exported(folder, each.slice(1));
      return file && /\.[cm]?[jt]sx?$/.test(file) ? [[name + each.slice(1), file]] : [];
    });
  if (modules.length > 0) return { name, version, folder, modules: new Map(modules) };

  // A search of an unbuilt package would run its scripts. "index.js" is only what `npm init` writes.
  if (exports) throw new Error('its "exports" lead to no module that is there');
  if (typeof main === 'string' && main !== 'index.js' && main !== '')
    throw new Error(`its "main" names ${JSON.stringify(main)}, which is no file`);
  return undefined;
}

/** A name may itself hold dots, as in `"acme.io": { "nodes": [] }`. */
function valueAt(holder: unknown, key: string): unknown {
  if (!isRecord(holder)) return undefined;
  if (Object.hasOwn(holder, key)) return holder[key] ?? undefined;
  return Object.keys(holder)
    .filter((name) => key.startsWith(`${name}.`))
    .map((name) => valueAt(holder[name], key.slice(name.length + 1)))
    .find((each) => each !== undefined);
}

/** Ids hold the path even of a lone file, so that they stay the same when a later version lists a second one. */
function listedModules(
  name: string,
  folder: string,
  listed: unknown,
): Pick<PlugPackage, 'modules' | 'missing'> {
  const modules = new Map<string, string>();
  const missing: unknown[] = [];
  for (const each of isRecord(listed) ? Object.values(listed) : [listed].flat()) {
    const file = typeof each === 'string' && firstFile([path.join(folder, each.replaceAll('\\', '/'))]);
    if (!file || !isWithin(folder, file) || !isSourceFile(file)) missing.push(each);
    else modules.set(`${name}/${withoutExtension(fromRoot(folder, file))}`, file);
  }
  return { modules, missing };
}

/** The same key holds the options of a package that is a host. */
function checkKey(key: unknown): void {
  if (key === undefined || typeof key === 'string') return;
  if (isRecord(key) && ['entry', 'catalog', 'paths', 'packages'].some((each) => each in key)) return;
  throw new Error(`its "plugwell" key is ${JSON.stringify(key)}, and must be a path or { entry, catalog }`);
}

/** Some packages export a path for `require` only. */
function exported(folder: string, subpath: string): string | undefined {
  for (const how of ['import', 'require'] as const) {
    try {
      return askPackage(folder, subpath, how);
    } catch (error) {
      if (codeOf(error) !== 'ERR_PACKAGE_PATH_NOT_EXPORTED') throw error;
    }
  }
  return undefined;
}

export function isPattern(name: string): boolean {
  return /[*?[{]/.test(name);
}

/** The folders of the installed packages that a name or pattern matches, as the host at `root` would find them. */
export function findInstalled(pattern: string, root: string): string[] {
  const matches = isPattern(pattern) ? loadLibrary('picomatch')(pattern) : undefined;
  const realRoot = realPathOf(root);
  if (isUnderPnp(realRoot)) {
    const names = matches ? pnpNamesOf(realRoot).filter((each) => matches(each)) : [pattern];
    return names.flatMap((name) => pnpFolderOf(name, realRoot) ?? []).toSorted(compareText);
  }
  const found = new Map<string, string>();
  for (const modules of moduleFoldersOf(realRoot)) {
    for (const name of matches ? packagesIn(modules).filter((each) => matches(each)) : [pattern]) {
      if (!found.has(name) && isPackage(path.join(modules, name))) found.set(name, path.join(modules, name));
    }
  }
  return [...found.values()].toSorted(compareText);
}

function packagesIn(modules: string): string[] {
  return namesIn(modules).flatMap((name) =>
    name.startsWith('@') ? namesIn(path.join(modules, name)).map((each) => `${name}/${each}`) : name,
  );
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
