import { isBuiltin } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { candidatesFor, firstFile, type Order } from '../files/candidates.js';
import { conditionsFor, type ImportKind } from '../files/conditions.js';
import {
  importedFileOf,
  moduleFoldersOf,
  packageNameOf,
  packageTargetOf,
  requiredFileOf,
  targetInPackage,
  type PackageTarget,
} from '../files/node-resolution.js';
import { isPackage } from '../files/package-json.js';
import { isFile, isTypeScript, nodePathOf, realPathOf, toAbsolute } from '../files/paths.js';
import { notFound } from './not-found.js';
import { Projects } from './projects.js';
import { sourceOfOutput } from './source-of-output.js';

/** Where a plug's imports may lead, beyond where Node looks. */
export interface Lookup {
  /** The host's root folder, with links followed. */
  readonly root: string;
  /** Packages that are always resolved from `root`. */
  readonly shared: readonly string[];
  /** Folders that are tried when Node finds nothing. */
  readonly searchPaths: readonly string[];
}

export function lookupOf(
  root: string,
  { shared = [], searchPaths = [] }: { shared?: readonly string[]; searchPaths?: readonly (string | URL)[] },
): Lookup {
  return { root: realPathOf(root), shared, searchPaths: searchPaths.map((each) => toAbsolute(each, root)) };
}

/** Resolves imports as Node does, and beyond that as TypeScript does: `paths`, `.js` for `.ts`, no extension. */
export class Resolver {
  projects: Projects = new Projects();
  readonly lookup: Lookup | undefined;
  readonly #isText: (file: string) => boolean;
  readonly #searchFolders: readonly string[];
  readonly #conditions = { import: conditionsFor('import'), require: conditionsFor('require') };
  /** The files of a folder mostly import the same things. Failures are not kept, so that a fix is seen. */
  readonly #answers = new Map<string, string>();
  readonly #candidates = new Map<string, readonly string[]>();

  /** `isText` tells the paths at which a module stands that is no file. */
  constructor(lookup?: Lookup, isText: (file: string) => boolean = () => false) {
    this.lookup = lookup;
    this.#isText = isText;
    this.#searchFolders =
      lookup?.searchPaths.flatMap((each) => [each, path.join(each, 'node_modules')]) ?? [];
  }

  /** Forgets the files, packages and configs that it has seen. */
  reset(): void {
    this.projects = new Projects();
    this.#answers.clear();
    this.#candidates.clear();
  }

  /** A real path, or the specifier of something that is no file, such as a built-in module. */
  resolve(specifier: string, parent: string, how: ImportKind): string {
    if (isBuiltin(specifier) || isOtherUrl(specifier)) return specifier;
    const order = orderOf(parent, how);
    const tried = this.#pathsOf(specifier, parent, how);
    try {
      for (const each of tried) {
        const text = this.#candidatesFor(each, order).find(this.#isText);
        if (text) return text;
      }
      const question = `${how} ${order} ${path.dirname(parent)}\0${specifier}\0${tried.join('\0')}`;
      const found = this.#once(
        question,
        () => firstFile(tried, order) ?? this.#search(specifier, parent, how),
      );
      if (found) return found;
      throw notFound({
        specifier,
        parent,
        how,
        tried,
        ...(!isPathLike(specifier) && {
          folders: this.foldersFor(specifier, parent),
          target: this.#targetOf(specifier, this.#askersOf(specifier, parent)[0]!, how),
          isShared: this.#isShared(specifier),
        }),
      });
    } catch (error) {
      throw Object.assign(error as Error, { specifier, parent });
    }
  }

  /** The real path of the file that an import leads to, if it leads to one. */
  fileOf(specifier: string, parent: string, how: ImportKind): string | undefined {
    try {
      const resolved = this.resolve(specifier, parent, how);
      return path.isAbsolute(resolved) ? resolved : undefined;
    } catch {
      return undefined;
    }
  }

  /** Why an import leads nowhere, if it does not. */
  failureOf(specifier: string, parent: string, how: ImportKind): Error | undefined {
    try {
      return void this.resolve(specifier, parent, how);
    } catch (error) {
      return error as Error;
    }
  }

  /** The file that Node itself would load for an import, in the letter case by which Node would know it. */
  nodeFileOf(specifier: string, parent: string, how: ImportKind): string | undefined {
    try {
      return this.#once(`node ${how} ${path.dirname(parent)}\0${specifier}`, () => {
        if (how === 'require') return requiredFileOf(specifier, parent);
        const target = isPathLike(specifier) ? undefined : this.#targetOf(specifier, parent, how);
        const file = isPathLike(specifier)
          ? pathsOf(specifier, parent, how)[0]
          : target && importedFileOf(target);
        return file && isFile(file) ? nodePathOf(file) : undefined;
      });
    } catch {
      return undefined;
    }
  }

  /** The files that an import tries, in order, before it looks among packages. */
  candidatesOf(specifier: string, parent: string, how: ImportKind): string[] {
    try {
      const paths = isBuiltin(specifier) ? [] : this.#pathsOf(specifier, parent, how);
      const target = specifier.startsWith('#') ? this.#targetOf(specifier, parent, how) : undefined;
      return [...paths, ...(target?.field === 'imports' ? [target.path] : [])].flatMap((each) =>
        this.#candidatesFor(each, orderOf(parent, how)),
      );
    } catch {
      return [];
    }
  }

  /** The folders in which a package is looked for, in order. */
  foldersFor(specifier: string, parent: string): string[] {
    if (this.#isShared(specifier)) return moduleFoldersOf(this.lookup!.root);
    return [...moduleFoldersOf(path.dirname(parent)), ...this.#searchFolders];
  }

  #pathsOf(specifier: string, parent: string, how: ImportKind): readonly string[] {
    if (isPathLike(specifier)) return pathsOf(specifier, parent, how);
    if (!isTypeScript(parent) || this.#isShared(specifier)) return [];
    // An alias for a package's types leaves its code where it is.
    const aliases = this.projects.of(parent)?.aliasesOf(specifier) ?? [];
    return aliases.filter((each) => !/\.d\.[cm]?ts$/.test(each)).map((each) => path.normalize(each));
  }

  #candidatesFor(file: string, order: Order): readonly string[] {
    let candidates = this.#candidates.get(order + file);
    if (!candidates) this.#candidates.set(order + file, (candidates = candidatesFor(file, order)));
    return candidates;
  }

  #once(question: string, find: () => string | undefined): string | undefined {
    const known = this.#answers.get(question);
    const answer = known ?? find();
    if (answer && !known) this.#answers.set(question, answer);
    return answer;
  }

  #isShared(specifier: string): boolean {
    return this.lookup?.shared.includes(packageNameOf(specifier)) ?? false;
  }

  /** The files from which a package is looked for, in order. */
  #askersOf(specifier: string, parent: string): string[] {
    const host = this.lookup ? [path.join(this.lookup.root, 'package.json')] : [];
    if (this.#isShared(specifier)) return host;
    if (packageNameOf(specifier) !== 'plugwell') return [parent];
    // This copy of plugwell can import itself by name, unless it is bundled into the host.
    return [...(import.meta.url ? [fileURLToPath(import.meta.url)] : []), parent, ...host];
  }

  #search(specifier: string, parent: string, how: ImportKind): string | undefined {
    if (isPathLike(specifier)) {
      const file = how === 'require' ? requiredFileOf(specifier, parent) : undefined;
      return file && isFile(file) ? realPathOf(file) : undefined;
    }
    for (const asker of this.#askersOf(specifier, parent)) {
      const found = this.#amongPackages(specifier, asker, how);
      if (found) return found;
    }
    const name = packageNameOf(specifier);
    for (const folder of this.#isShared(specifier) ? [] : this.#searchFolders) {
      const home = path.join(folder, name);
      const target =
        isPackage(home) && targetInPackage(home, specifier.slice(name.length), this.#conditions[how]);
      const found = firstFile([target ? target.path : path.join(folder, specifier)], 'node');
      if (found) return found;
    }
    return undefined;
  }

  #amongPackages(specifier: string, parent: string, how: ImportKind): string | undefined {
    const required = how === 'require' ? requiredFileOf(specifier, parent) : undefined;
    if (required && (isBuiltin(required) || isFile(required)))
      return isBuiltin(required) ? required : realPathOf(required);
    const target = this.#targetOf(specifier, parent, how);
    if (!target || isBuiltin(target.path)) return target?.path;
    return firstFile([target.path], 'node') ?? this.#unbuiltSourceOf(target, specifier, parent, how);
  }

  #targetOf(specifier: string, parent: string, how: ImportKind): PackageTarget | undefined {
    try {
      return packageTargetOf(specifier, path.dirname(parent), this.#conditions[how]);
    } catch (error) {
      // In TypeScript this was most likely written as an `import`, and Node can require an ES module.
      if (how === 'import' || !isTypeScript(parent)) throw error;
      return this.#targetOf(specifier, parent, 'import');
    }
  }

  /** What tsc reads where a package.json names a file that has not been built. */
  #unbuiltSourceOf(
    target: PackageTarget,
    specifier: string,
    parent: string,
    how: ImportKind,
  ): string | undefined {
    const custom = (isTypeScript(parent) && this.projects.of(parent)?.options.customConditions) || [];
    const conditions = new Set([...this.#conditions[how], ...custom]);
    const chosen = custom.length > 0 ? packageTargetOf(specifier, path.dirname(parent), conditions)! : target;
    return firstFile([chosen.path], 'node') ?? sourceOfOutput(chosen, parent, this.projects);
  }
}

export function isPathLike(specifier: string): boolean {
  return /^(\.\.?([\\/]|$)|file:)/.test(specifier) || path.isAbsolute(specifier);
}

/** A URL that is no file's, which Node or the host's hooks may know how to load. */
function isOtherUrl(specifier: string): boolean {
  return /^(data|node|https?|bun|npm|jsr):/.test(specifier);
}

function orderOf(parent: string, how: ImportKind): Order {
  return how === 'require' && !isTypeScript(parent) ? 'node' : 'typescript';
}

/** To `import`, a path is a URL. TypeScript takes its characters as they stand, so that is tried next. */
function pathsOf(specifier: string, parent: string, how: ImportKind): string[] {
  if (specifier.startsWith('file:')) return [fileURLToPath(specifier)];
  const isFolder = /(^|[\\/])\.{0,2}$/.test(specifier);
  const literal = path.resolve(path.dirname(parent), specifier) + (isFolder ? path.sep : '');
  if (how === 'require' || !/[%?#]/.test(specifier)) return [literal];
  try {
    const asUrl = fileURLToPath(new URL(specifier, pathToFileURL(parent)));
    return isFile(asUrl) ? [asUrl] : [literal, asUrl];
  } catch {
    return [literal];
  }
}
