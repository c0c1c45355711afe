import path from 'node:path';
import { isInstalled, manifestOf } from '../../files/installed.js';
import { moduleFoldersOf, packageNameOf } from '../../files/node-resolution.js';
import { isTypeScript, isWithin, realPathOf } from '../../files/paths.js';
import { mentionsIn, mentionsInText, type Mentions } from '../../loader/imports-of.js';
import { nearest } from '../../loader/projects.js';
import { Resolver, isPathLike, lookupOf } from '../../loader/resolver.js';
import type { FoundFiles } from '../../scan/find-files.js';
import type { DomainConfig } from '../options.js';
import { linksOn } from './links.js';
import { ReadablePackages, ownDependencies } from './readable-packages.js';
import { domainEntry } from './transport.js';

/**
 * What a process must read to load its plugs: the scanned folders, each file that they import by a literal
 * name, and each package with the dependencies that it declares. No plug code runs to find them.
 */
export function readablePaths(config: DomainConfig, scan: FoundFiles): string[] {
  const lookup = lookupOf(config.root, config);
  const resolver = new Resolver(lookup);
  const realRoot = realPathOf(config.root);
  const ownCode = path.dirname(domainEntry());
  const ownFolder = realPathOf(path.dirname(ownCode));
  const paths = new Set([ownCode, ...ownDependencies(ownFolder), ...scan.folders]);
  const packages = new ReadablePackages(ownFolder, realRoot, (name, file) => resolver.foldersFor(name, file));
  const files = new Set(scan.files.map(({ real }) => real));

  function addImportsOf(file: string, { mentions }: Mentions): void {
    const manifest = nearest('package.json', file);
    if (manifest) paths.add(manifest);
    for (const tsconfig of resolver.projects.filesOf(file)) {
      const installed = packageFolderOf(tsconfig);
      if (installed) packages.add(installed);
      else paths.add(tsconfig);
    }
    for (const { specifier, how } of [...mentions, ...jsxRuntimeOf(file, resolver)]) {
      if (!isPathLike(specifier))
        packages.addInstalled(packageNameOf(specifier), resolver.foldersFor(specifier, file));
      const target = resolver.fileOf(specifier, file, how);
      if (!target) continue;
      files.add(target);
      if (!isPathLike(specifier)) continue;
      // The name may lack the file's extension, and then leads nowhere itself.
      const written = path.resolve(path.dirname(file), specifier);
      for (const each of [path.dirname(written), written])
        for (const link of linksOn(each, realRoot)) paths.add(link);
    }
  }

  packages.add(path.dirname(ownCode));
  for (const name of lookup.shared) packages.addInstalled(name, moduleFoldersOf(lookup.root));
  for (const each of scan.files) if (each.package) packages.add(each.package.folder);
  for (const [name, text] of Object.entries(config.sources ?? {}))
    addImportsOf(path.resolve(realRoot, name), mentionsInText(text));
  // The loop also visits the files that it adds.
  for (const file of files) {
    if (isWithin(ownCode, file)) continue;
    const installed = packageFolderOf(file);
    if (installed && !isWithin(installed, lookup.root) && !isTypeScript(file)) packages.add(installed);
    else {
      paths.add(file);
      addImportsOf(file, mentionsIn(file));
    }
  }
  return [...paths, ...packages.paths];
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
