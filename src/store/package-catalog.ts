import path from 'node:path';
import type { BuiltCatalog, StoredFile, StoredPlug } from '../catalog/stored.js';
import { classIdOf } from '../catalog/entry.js';
import { importableOf } from './file-module.js';
import type { Loader } from '../loader/loader.js';
import { readJson } from '../files/read-source.js';
import type { PackageInfo } from '../scan/packages.js';
import { fromRoot, realPathOf } from '../files/paths.js';
import { folderOf, type ScannedFile } from '../scan/find-files.js';
import { defaultIdOf, withoutExtension } from '../catalog/module.js';
import type { StoredSource } from './stored-source.js';
import { checkFormat } from './built-catalog.js';
import { rekey } from './rekey.js';

/** Opens the catalog that a package ships, with its paths, ids and keys as the host sees them. Throws when it cannot be read. */
export async function openPackageCatalog(
  scanned: ScannedFile,
  root: string,
  loader: Loader,
): Promise<StoredSource> {
  const info = scanned.package!;
  const content = scanned.real.endsWith('.json')
    ? readJson(scanned.real)
    : ((await loader.import(scanned.real)) as { default?: unknown }).default;
  const { format, files } = Object(content) as BuiltCatalog;
  checkFormat(format, 'It');
  if (!Array.isArray(files)) throw new Error('It lists no files');

  const base = folderOf(scanned);
  const locate = (inner: string): ScannedFile => {
    const real = path.join(info.folder, inner);
    const name = real === info.entry ? info.name : `${info.name}/${withoutExtension(inner)}`;
    return { file: path.posix.join(base, inner), real, name, package: info };
  };
  const keyBase = fromRoot(realPathOf(root), info.folder);
  return {
    files: (files as StoredFile[]).map((each) => rebase(each, locate, keyBase, info)),
    open: (file) => importableOf(locate(path.posix.relative(base, file)), root, loader),
    keepsNames: true,
    outdated: () => `The package ${info.name} must run "plugwell build" again.`,
  };
}

function rebase(
  stored: StoredFile,
  locate: (inner: string) => ScannedFile,
  keyBase: string,
  { version }: PackageInfo,
): StoredFile {
  const { file, name } = locate(stored.file);
  // A class from outside the package may be the host's or a namesake, and only an import can tell which.
  const isForeign = (key: string): boolean => /^(installed:|export:(\.\.\/|(.*\/)?node_modules\/))/.test(key);
  if (Object.keys(stored.tokens ?? {}).some(isForeign)) return { file, plugs: [], eager: true };

  const toKey = (key: string): string => key.replace(/^export:/, () => `export:${keyBase}/`);
  const moved = ({ entry, ...plug }: StoredPlug): StoredPlug => {
    const [before, now] = [withoutExtension(stored.file), name!].map((each) =>
      defaultIdOf(each, plug.exportName),
    );
    const idOf = (id: string, suffix: string = ''): string => (id === before + suffix ? now + suffix : id);
    const id = idOf(entry.id, entry.method && `.${entry.method}`);
    const needs = entry.method
      ? entry.needs.map((need) => ({ ...need, id: idOf(classIdOf(entry)!) }))
      : entry.needs;
    const fault = entry.fault && { ...entry.fault, id, file };
    return { ...plug, entry: { ...entry, id, file, version: entry.version ?? version, needs, fault } };
  };
  const tokens = Object.entries(stored.tokens ?? {}).map(([key, { home, ...hint }]) => [
    toKey(key),
    home ? { ...hint, home: { ...home, file: locate(home.file).file } } : hint,
  ]);
  return {
    ...stored,
    file,
    tokens: Object.fromEntries(tokens),
    plugs: stored.plugs.map((plug) => rekey(moved(plug), toKey)),
  };
}
