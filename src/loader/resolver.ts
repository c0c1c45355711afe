import { isBuiltin } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { probe } from '../catalog/foreign.js';
import { candidatesFor, firstFile } from '../files/candidates.js';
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
import { Projects, type Project } from './projects.js';
import { sourceOfOutput } from './source-of-output.js';
import { aliasesIn, isOtherUrl, isPathLike, orderOf, pathsOf } from './specifiers.js';

export { isPathLike };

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

/** What is known of one specifier in one folder. */
interface Search {
  readonly project: Project | undefined;
  /** The path that it names, or those of its aliases. */
  readonly tried: readonly string[];
  readonly candidates: readonly string[];
  found?: string;
}

/** Resolves imports as Node does, and beyond that as TypeScript does: `paths`, `.js` for `.ts`, no extension. */
export class Resolver {
  projects: Projects = new Projects();
  readonly lookup: Lookup | undefined;
  readonly #isText: (file: string) => boolean;
  readonly #searchFolders: readonly string[];
  readonly #conditions = { import: conditionsFor('import'), require: conditionsFor('require') };
  /** The files of a folder mostly import the same things. Failures are not kept, so that a fix is seen. */
  readonly #searches = new Map<string, Search>();
  readonly #nodeFiles = new Map<string, string>();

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
    this.#searches.clear();
    this.#nodeFiles.clear();
  }

  /** A real path, or the specifier of something that is no file, such as a built-in module. */
  resolve(specifier: string, parent: string, how: ImportKind): string {
    if (isBuiltin(specifier) || isOtherUrl(specifier)) return specifier;
    const search = this.#searchFor(specifier, parent, how);
    const { tried } = search;
    try {
      const found =
        search.candidates.find(this.#isText) ??
        (search.found ??=
          firstFile(tried, orderOf(parent, how)) ?? this.#beyondPaths(specifier, parent, how));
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
    const question = `${how} ${path.dirname(parent)}\0${specifier}`;
    const known = this.#nodeFiles.get(question);
    const file = known ?? probe(() => this.#askNode(specifier, parent, how));
    if (file && !known) this.#nodeFiles.set(question, file);
    return file;
  }

  /** The files that an import tries, in order, before it looks among packages. */
  candidatesOf(specifier: string, parent: string, how: ImportKind): string[] {
    try {
      if (isBuiltin(specifier)) return [];
      const target = specifier.startsWith('#')
        ? probe(() => this.#targetOf(specifier, parent, how))
        : undefined;
      const mapped = target?.field === 'imports' ? candidatesFor(target.path) : [];
      return [...this.#searchFor(specifier, parent, how).candidates, ...mapped];
    } catch {
      return [];
    }
  }

  /** The folders in which a package is looked for, in order. */
  foldersFor(specifier: string, parent: string): string[] {
    if (this.#isShared(specifier)) return moduleFoldersOf(this.lookup!.root);
    return [...moduleFoldersOf(path.dirname(parent)), ...this.#searchFolders];
  }

  #searchFor(specifier: string, parent: string, how: ImportKind): Search {
    const isPath = isPathLike(specifier);
    const isTyped = isTypeScript(parent);
    // Two files of one folder may belong to different projects, with different aliases.
    const project = isTyped && !isPath && !this.#isShared(specifier) ? this.projects.of(parent) : undefined;
    const question = `${how} ${isTyped} ${path.dirname(parent)}\0${specifier}`;
    const known = this.#searches.get(question);
    if (known && known.project === project) return known;

    const tried = isPath ? pathsOf(specifier, parent, how) : aliasesIn(project, specifier);
    const search = {
      project,
      tried,
      candidates: tried.flatMap((each) => candidatesFor(each, orderOf(parent, how))),
    };
    this.#searches.set(question, search);
    return search;
  }

  #askNode(specifier: string, parent: string, how: ImportKind): string | undefined {
    if (how === 'require') return requiredFileOf(specifier, parent);
    const target = isPathLike(specifier)
      ? { path: pathsOf(specifier, parent, how)[0]! }
      : this.#targetOf(specifier, parent, how);
    const file = target && importedFileOf(target);
    return file && nodePathOf(file);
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

  #beyondPaths(specifier: string, parent: string, how: ImportKind): string | undefined {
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
