import { readdirSync, type Dirent } from 'node:fs';
import path from 'node:path';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { diagnose, quote, type Finding } from '../catalog/diagnostic.js';
import { compareText } from '../catalog/entry.js';
import type { Debug } from '../catalog/find-classes.js';
import { readLinkFile } from '../files/link-file.js';
import { findInstalled, isPattern, readPackage, type PackageInfo } from './packages.js';
import { isPackage } from '../files/package-json.js';
import { fromRoot, isSourceFile, isTypeScript, isWithin, realPathOf, statOf } from '../files/paths.js';
import * as findings from './findings.js';
import { expand, matcherFor, toPattern } from './patterns.js';
import { withoutExtension } from '../catalog/module.js';
import type { Sources } from './sources.js';

export interface ScannedFile {
  /** From the root, by the way that it was found. */
  readonly file: string;
  /** Absolute, with links followed. */
  readonly real: string;
  /** What its plugs' ids start with, when that is not its path. */
  readonly name?: string;
  readonly package?: PackageInfo;
  /** It is the package's built catalog, and no module of plugs. */
  readonly isCatalog?: true;
}

export interface FoundFiles {
  readonly files: readonly ScannedFile[];
  /** The real paths of the folders that were searched, and of the packages. */
  readonly folders: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

export type FindFiles = typeof findFiles;

/** The path from the root to the folder of the package that a file belongs to. */
export function folderOf({ file, real, package: info }: ScannedFile): string {
  return path.posix.join(file, fromRoot(real, info!.folder));
}

const withoutPlugs = new Set(['node_modules', '__tests__', '__mocks__']);

const compiledExtensions: Readonly<Record<string, readonly string[]>> = {
  '.ts': ['.js'],
  '.mts': ['.mjs'],
  '.cts': ['.cjs'],
  '.tsx': ['.js', '.jsx'],
};

/** Lists the source files that `paths` and `packages` name, each real file once and in a fixed order. Imports nothing. */
export function findFiles(root: string, sources: Sources, debug?: Debug): FoundFiles {
  const isNegated = (each: string | URL): each is string => typeof each === 'string' && each.startsWith('!');
  const { paths = [], ignore = [], packages = [] } = sources;
  const ignored = [...ignore, ...paths.filter(isNegated).map((each) => each.slice(1))];
  const patterns = ignored.map((each) => toPattern(each, root));
  const scanner = new Scanner(root, matcherFor(patterns, root), sources.packageKey, debug);
  for (const given of paths) if (!isNegated(given)) scanner.search(given);
  for (const pattern of packages) scanner.searchInstalled(pattern);
  return { files: scanner.files(), folders: scanner.folders, diagnostics: scanner.diagnostics };
}

function whyPassedOver(name: string, isNamed: boolean): string | undefined {
  if (/\.d\.([cm]?ts|\w+\.ts)$/.test(name)) return 'it holds only types';
  if (isNamed) return undefined;
  if (/\.(spec|test)\.\w+$/.test(name)) return 'it is a test';
  return /^plugwell\.(config|catalog)\.\w+$/.test(name) ? "it is the host's own" : undefined;
}

/** Walks folders itself: globby would cost every start its import, and does not tell real files apart. */
class Scanner {
  readonly diagnostics: Diagnostic[] = [];
  readonly folders: string[] = [];
  readonly #root: string;
  readonly #isIgnored: (file: string) => boolean;
  readonly #packageKey: string | undefined;
  readonly #debug: Debug | undefined;
  readonly #mainFile = process.argv[1] && realPathOf(process.argv[1]);
  /** The path by which each real file was found. */
  readonly #found = new Map<string, string>();
  readonly #inPackages = new Map<string, ScannedFile>();
  readonly #reported = new Set<string>();
  #matches: number = 0;
  #hasJavaScript: boolean = false;

  constructor(
    root: string,
    isIgnored: (file: string) => boolean,
    packageKey: string | undefined,
    debug: Debug | undefined,
  ) {
    this.#packageKey = packageKey;
    this.#root = root;
    this.#isIgnored = isIgnored;
    this.#debug = debug;
  }

  search(given: string | URL): void {
    const { base, glob } = toPattern(given, this.#root);
    const searched = glob === undefined ? base : path.join(base, glob);
    this.#debug?.(`searching ${searched}`);
    this.#matches = 0;

    const walked = new Set<string>();
    const queue = glob === undefined ? (statOf(base) ? [base] : []) : expand({ base, glob });
    // Links join the end of the queue, so a file that is also there directly keeps its direct path.
    for (const each of queue) {
      const stats = statOf(each);
      if (!stats) this.#report(each, findings.danglingLink);
      else if (stats.isDirectory()) this.#walk(each, realPathOf(each), walked, queue);
      else
        this.#addFile(
          path.basename(each),
          each,
          realPathOf(each),
          stats.isFile(),
          glob === undefined && each === base,
        );
    }

    if (this.#matches > 0) return;
    const why = glob === undefined && !statOf(base) ? 'does not exist' : 'holds no source file';
    const problem = `The path ${quote(String(given))} matches nothing: ${searched} ${why}.`;
    const cure = `Correct it, or the option "root": paths are relative to ${this.#root}.`;
    this.diagnostics.push(diagnose({}, { code: 'NO_MATCH', severity: 'warning', problem, cure }));
  }

  searchInstalled(pattern: string): void {
    this.#debug?.(`searching the packages ${pattern}`);
    const folders = findInstalled(pattern, this.#root);
    for (const folder of folders.filter((each) => !this.#isIgnored(each))) {
      if (!this.#addPackage(folder, isPattern(pattern) ? 'pattern' : 'name'))
        this.#report(folder, findings.noEntry(this.#packageKey));
    }
    if (folders.length > 0) return;
    this.diagnostics.push(diagnose({}, findings.notInstalled(pattern, realPathOf(this.#root))));
  }

  files(): ScannedFile[] {
    const files = [...this.#inPackages.values()];
    for (const [real, found] of this.#found) {
      if (this.#inPackages.has(real)) continue;
      // Other files' `import './a.js'` gets the compiled file, so only that one has the classes they know.
      const compiled =
        this.#hasJavaScript && isTypeScript(real) ? compiledExtensions[path.extname(real)] : undefined;
      if (compiled?.some((each) => this.#found.has(withoutExtension(real) + each)))
        this.#skip(found, 'its compiled file is taken instead');
      else files.push({ file: fromRoot(this.#root, found), real });
    }
    return files.toSorted((a, b) => compareText(a.file, b.file));
  }

  #walk(folder: string, real: string, walked: Set<string>, links: string[]): void {
    if (this.#isIgnored(folder)) return this.#skip(folder, 'it is in "ignore"');
    if (walked.has(real)) return this.#skip(folder, 'it was searched by another path');
    walked.add(real);
    // The host's own package is searched like any folder.
    if (isPackage(real) && !isWithin(real, realPathOf(this.#root)) && this.#addPackage(folder)) return;
    this.folders.push(real);
    const items = this.#itemsIn(folder, real);
    // Where the disk has no links, the installer writes files in their place.
    const mayHoldLinks = path.basename(folder).startsWith('@') || items.some(({ name }) => name === '.store');
    for (const item of items) {
      const { name } = item;
      const found = folder + path.sep + name;
      // The installer's directory is no mistaken path, even when all is uninstalled.
      if (name === '.store') this.#matches++;
      if (name.startsWith('.')) this.#skip(found, 'its name starts with a dot');
      else if (withoutPlugs.has(name)) this.#skip(found, 'such folders hold no plugs');
      else if (item.isSymbolicLink()) links.push(found);
      else if (item.isDirectory()) this.#walk(found, real + path.sep + name, walked, links);
      else {
        const target = mayHoldLinks && item.isFile() ? readLinkFile(found) : undefined;
        if (target) links.push(target);
        else
          this.#addFile(name, found, real === folder ? found : real + path.sep + name, item.isFile(), false);
      }
    }
  }

  #itemsIn(folder: string, real: string): Dirent[] {
    try {
      return readdirSync(real, { withFileTypes: true }).toSorted((a, b) => compareText(a.name, b.name));
    } catch (cause) {
      this.#report(folder, findings.unreadableFolder(cause));
      return [];
    }
  }

  /** Returns whether the folder is a package with something to import, or was meant to be. */
  #addPackage(found: string, askedBy?: PackageInfo['askedBy']): boolean {
    try {
      const read = readPackage(found, this.#packageKey);
      if (!read) return false;
      const { modules, catalog, missing, ...rest } = read;
      const info = askedBy ? { ...rest, askedBy } : rest;
      const add = (real: string, more: Pick<ScannedFile, 'name' | 'isCatalog'>): void => {
        const known = this.#inPackages.get(real);
        const file = known?.file ?? fromRoot(this.#root, path.join(found, path.relative(info.folder, real)));
        if (!known || askedBy === 'name') this.#inPackages.set(real, { file, real, package: info, ...more });
      };
      for (const [name, real] of modules) add(real, { name });
      if (catalog) add(catalog, { isCatalog: true });
      if (missing?.length) this.#report(found, findings.listedInVain(this.#packageKey!, missing));
      else if (missing && modules.size === 0) this.#report(found, findings.noEntry(this.#packageKey));
      this.folders.push(info.folder);
      this.#debug?.(`${fromRoot(this.#root, found)}: taken as the package ${info.name}`);
    } catch (cause) {
      this.#report(found, findings.unreadablePackage(cause));
    }
    this.#matches++;
    return true;
  }

  #addFile(name: string, found: string, real: string, isRegular: boolean, isNamed: boolean): void {
    const isSource = isSourceFile(name);
    if (!isSource && !isSourceFile(name.toLowerCase()))
      return this.#skip(found, 'it is no JavaScript or TypeScript file');
    // Most names have one dot, and need none of these tests.
    const why = name.indexOf('.') < name.lastIndexOf('.') ? whyPassedOver(name, isNamed) : undefined;
    if (why) return this.#skip(found, why);
    if (!isNamed && real === this.#mainFile) return this.#skip(found, "it is the host's own");
    this.#matches++;
    if (this.#isIgnored(found)) return this.#skip(found, 'it is in "ignore"');
    if (!isRegular) return this.#report(found, findings.notRegular);
    if (!isSource) return this.#report(found, findings.upperCaseExtension(path.extname(found)));
    if (this.#found.has(real)) return this.#skip(found, 'it was found by another path');
    this.#found.set(real, found);
    this.#hasJavaScript ||= !isTypeScript(name);
  }

  #skip(found: string, why: string): void {
    this.#debug?.(`${fromRoot(this.#root, found)}: passed over, as ${why}`);
  }

  #report(found: string, finding: Finding): void {
    const real = path.join(realPathOf(path.dirname(found)), path.basename(found));
    if (this.#isIgnored(found) || this.#reported.has(real)) return;
    this.#reported.add(real);
    this.diagnostics.push(diagnose({ file: fromRoot(this.#root, found) }, finding));
  }
}
