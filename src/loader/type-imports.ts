// tsc drops an import that is only a type. A compiler that sees one file cannot tell, and keeps it for the sake
// of decorator metadata, so it is dropped here, where the other file is known.

import path from 'node:path';
import { packageNameOf } from '../files/node-resolution.js';
import { isFile, statOf } from '../files/paths.js';
import type { ModuleRecord } from './module-record.js';
import { isPathLike, type Resolver } from './resolver.js';

/** Whether an import that leads to no code leads to types. Otherwise it is misspelt, or its package is missing. */
export function hasDeclarations(specifier: string, parent: string, resolver: Resolver): boolean {
  const candidates = resolver.candidatesOf(specifier, parent, 'import');
  if (candidates.some((each) => isFile(each.replace(/\.([cm]?)[jt]sx?$/, '.d.$1ts')))) return true;
  if (isPathLike(specifier)) return false;
  const name = packageNameOf(specifier);
  const packages = [name, `@types/${name.replace('@', '').replace('/', '__')}`];
  return resolver
    .foldersFor(specifier, parent)
    .some((folder) => packages.some((each) => statOf(path.join(folder, each))));
}

/** `null` stands for the whole namespace. */
export function mayExportAny(record: ModuleRecord, names: readonly (string | null)[]): boolean {
  const exported = [...record.localExports, ...record.indirectExports];
  return (
    record.starExports.length > 0 || exported.some(({ name }) => names.includes(name) || names.includes(null))
  );
}
