import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { dependenciesIn, isInstalled, manifestOf } from '../../files/installed.js';
import { isTypeScript } from '../../loader/host-loader.js';
import { mentionsIn, mentionsInText, type Mentions } from '../../loader/imports-of.js';
import { moduleFoldersOf, packageNameOf } from '../../files/node-resolution.js';
import { nearest } from '../../loader/projects.js';
import { Resolver, isPathLike, lookupOf } from '../../loader/resolver.js';
import { isFile, isWithin, realPathOf } from '../../files/paths.js';
import type { FoundFiles } from '../../scan/find-files.js';
import type { DomainConfig } from '../options.js';
import { domainEntry } from './transport.js';

/**
 * What a process must read to load its plugs: the scanned folders, each file that they import by a literal
 * name, and each package with the dependencies that it declares. No plug code runs to find them.
 */
export function readablePaths(config: DomainConfig, { files, folders }: FoundFiles): Set<string> {
  const readable = new ReadablePaths(config);
  for (const folder of folders) readable.paths.add(folder);
  for (const each of files) {
    if (each.package) readable.addPackage(each.package.folder);
    readable.files.add(each.real);
  }
  for (const [name, text] of Object.entries(config.sources ?? {}))
    readable.follow(path.resolve(realPathOf(config.root), name), mentionsInText(text));
  for (const file of readable.files) readable.addFile(file);
  return readable.paths;
}

class ReadablePaths {
  readonly paths: Set<string> = new Set();
  /** Real paths. Iterating it adds the files that each one imports. */
  readonly files: Set<string> = new Set();
  readonly #packages = new Set<string>();
  readonly #ownCode = path.dirname(fileURLToPath(domainEntry()));
  readonly #resolver: Resolver;
  readonly #root: string;

  constructor(config: DomainConfig) {
    const lookup = lookupOf(config.root, config);
    this.#resolver = new Resolver(lookup);
    this.#root = lookup.root;
    this.paths.add(this.#ownCode);
    this.addPackage(path.dirname(this.#ownCode));
    for (const name of lookup.shared) this.#addInstalled(name, moduleFoldersOf(this.#root));
  }

  addFile(file: string): void {
    if (isWithin(this.#ownCode, file)) return;
    const installed = packageFolderOf(file);
    if (installed && !isWithin(installed, this.#root) && !isTypeScript(file))
      return this.addPackage(installed);
    this.paths.add(file);
    this.follow(file, mentionsIn(file));
  }

  follow(file: string, { mentions }: Mentions): void {
    const { projects } = this.#resolver;
    const manifest = nearest('package.json', file);
    if (manifest) this.paths.add(manifest);
    for (const config of projects.filesOf(file)) {
      const installed = packageFolderOf(config);
      if (installed) this.addPackage(installed);
      else this.paths.add(config);
    }
    for (const { specifier, how } of [...mentions, ...this.#jsxRuntimeOf(file)]) {
      if (!isPathLike(specifier))
        this.#addInstalled(packageNameOf(specifier), this.#resolver.foldersFor(specifier, file));
      const target = this.#resolver.fileOf(specifier, file, how);
      if (target) this.files.add(target);
    }
  }

  /** Adds both the symbolic link and the real path. A package that contains the root is added file by file instead. */
  addPackage(folder: string): void {
    const real = realPathOf(folder);
    const manifest = path.join(real, 'package.json');
    for (const each of isWithin(real, this.#root) ? [manifest] : [folder, real]) this.paths.add(each);
    if (this.#packages.has(real)) return;
    this.#packages.add(real);
    for (const name of ['plugwell', ...dependenciesIn(manifest)])
      this.#addInstalled(name, this.#resolver.foldersFor(name, manifest));
  }

  #addInstalled(name: string, moduleFolders: readonly string[]): void {
    // A name from a package.json must not lead out of node_modules.
    if (name.split(/[\\/]/).some((part) => part === '' || part.startsWith('.'))) return;
    const folder = moduleFolders
      .map((each) => path.join(each, name))
      .find((each) => isFile(path.join(each, 'package.json')));
    if (folder) this.addPackage(folder);
  }

  /** The compiler adds this import, so the text does not show it. */
  #jsxRuntimeOf(file: string): Mentions['mentions'] {
    if (!file.endsWith('x')) return [];
    let source = 'react';
    try {
      source = this.#resolver.projects.of(file)?.options.jsxImportSource ?? source;
    } catch {
      // The domain reports the broken tsconfig.json.
    }
    return [{ specifier: `${source}/jsx-runtime`, how: 'import' }];
  }
}

function packageFolderOf(file: string): string | undefined {
  return isInstalled(file) ? path.dirname(manifestOf(file)) : undefined;
}
