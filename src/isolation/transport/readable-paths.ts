import path from 'node:path';
import { isInstalled, manifestOf } from '../../files/installed.js';
import { moduleFoldersOf, packageNameOf } from '../../files/node-resolution.js';
import { dependencyNames, isPackage, packageJsonIn } from '../../files/package-json.js';
import { isTypeScript, isWithin, realPathOf } from '../../files/paths.js';
import { mentionsIn, mentionsInText, type Mentions } from '../../loader/imports-of.js';
import { nearest } from '../../loader/projects.js';
import { Resolver, isPathLike, lookupOf } from '../../loader/resolver.js';
import type { FoundFiles } from '../../scan/find-files.js';
import type { DomainConfig } from '../options.js';
import { linksOn } from './links.js';
import { domainEntry } from './transport.js';

/**
 * What a process must read to load its plugs: the scanned folders, each file that they import by a literal
 * name, and each package with the dependencies that it declares. No plug code runs to find them.
 */
export function readablePaths(config: DomainConfig, scan: FoundFiles): Set<string> {
  const lookup = lookupOf(config.root, config);
  const resolver = new Resolver(lookup);
  const realRoot = realPathOf(config.root);
  const ownCode = path.dirname(domainEntry());
  const paths = new Set([ownCode, ...scan.folders]);
  const packages = new Set<string>();
  const files = new Set(scan.files.map(({ real }) => real));

  /** Adds the symbolic link and the real path. A package that contains the root is added file by file. */
  function addPackage(folder: string): void {
    const real = realPathOf(folder);
    const manifest = packageJsonIn(real);
    for (const each of isWithin(real, lookup.root) ? [manifest] : [folder, real]) paths.add(each);
    addLinks(folder);
    if (packages.has(real)) return;
    packages.add(real);
    for (const name of ['plugwell', ...dependencyNames(real)])
      addInstalled(name, resolver.foldersFor(name, manifest));
  }

  function addLinks(location: string): void {
    for (const link of linksOn(location, realRoot)) paths.add(link);
  }

  function addInstalled(name: string, moduleFolders: readonly string[]): void {
    // A name from a package.json must not lead out of node_modules.
    if (name.split(/[\\/]/).some((part) => part === '' || part.startsWith('.'))) return;
    const folder = moduleFolders.map((each) => path.join(each, name)).find(isPackage);
    if (folder) addPackage(folder);
  }

  function addImportsOf(file: string, { mentions }: Mentions): void {
    const manifest = nearest('package.json', file);
    if (manifest) paths.add(manifest);
    for (const tsconfig of resolver.projects.filesOf(file)) {
      const installed = packageFolderOf(tsconfig);
      if (installed) addPackage(installed);
      else paths.add(tsconfig);
    }
    for (const { specifier, how } of [...mentions, ...jsxRuntimeOf(file, resolver)]) {
      if (!isPathLike(specifier))
        addInstalled(packageNameOf(specifier), resolver.foldersFor(specifier, file));
      const target = resolver.fileOf(specifier, file, how);
      if (!target) continue;
      files.add(target);
      if (!isPathLike(specifier)) continue;
      // The name may lack the file's extension, and then leads nowhere itself.
      const written = path.resolve(path.dirname(file), specifier);
      for (const each of [path.dirname(written), written]) addLinks(each);
    }
  }

  addPackage(path.dirname(ownCode));
  for (const name of lookup.shared) addInstalled(name, moduleFoldersOf(lookup.root));
  for (const each of scan.files) if (each.package) addPackage(each.package.folder);
  for (const [name, text] of Object.entries(config.sources ?? {}))
    addImportsOf(path.resolve(realRoot, name), mentionsInText(text));
  // The loop also visits the files that it adds.
  for (const file of files) {
    if (isWithin(ownCode, file)) continue;
    const installed = packageFolderOf(file);
    if (installed && !isWithin(installed, lookup.root) && !isTypeScript(file)) addPackage(installed);
    else {
      paths.add(file);
      addImportsOf(file, mentionsIn(file));
    }
  }
  return paths;
}

/** The compiler adds this import, so the text does not show it. */
function jsxRuntimeOf(file: string, { projects }: Resolver): Mentions['mentions'] {
  if (!file.endsWith('x')) return [];
  let source = 'react';
  try {
    source = projects.of(file)?.options.jsxImportSource ?? source;
  } catch {
    // The domain reports the broken tsconfig.json.
  }
  return [{ specifier: `${source}/jsx-runtime`, how: 'import' }];
}

function packageFolderOf(file: string): string | undefined {
  return isInstalled(file) ? path.dirname(manifestOf(file)) : undefined;
}
