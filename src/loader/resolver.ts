import { isBuiltin } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isTypeScript, realPathOf, toAbsolute } from '../files/paths.js';
import { candidatesFor, firstFile } from '../files/candidates.js';
import {
  askNode,
  askPackage,
  moduleFoldersOf,
  packageNameOf,
  type ImportKind,
} from '../files/node-resolution.js';
import { Projects } from './projects.js';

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
  readonly #packages = new Map<string, string>();

  /** `isText` tells the paths at which a module stands that is no file. */
  constructor(lookup?: Lookup, isText: (file: string) => boolean = () => false) {
    this.lookup = lookup;
    this.#isText = isText;
    this.#searchFolders =
      lookup?.searchPaths.flatMap((each) => [each, path.join(each, 'node_modules')]) ?? [];
  }

  /** Forgets the packages and configs that it has read. */
  reset(): void {
    this.projects = new Projects();
    this.#packages.clear();
  }

  /** A real path, or the specifier of something that is no file, such as a built-in module. */
  resolve(specifier: string, parent: string, how: ImportKind): string {
    if (isBuiltin(specifier) || specifier.startsWith('data:')) return specifier;
    const isPath = isPathLike(specifier);
    const tried = this.#pathsOf(specifier, parent, how);
    const found =
      tried.flatMap(candidatesFor).find(this.#isText) ??
      firstFile(tried) ??
      (isPath
        ? how === 'require'
          ? askNode(specifier, parent, how)
          : undefined
        : this.#amongPackages(specifier, parent, how));
    if (found) return found;

    const cure = isPath
      ? 'Correct the path'
      : this.#isShared(specifier)
        ? 'Install it in the host, which shares it'
        : 'Install the package, or name it in "shared" or its folder in "searchPaths"';
    const searched = [...tried, ...(isPath ? [] : this.foldersFor(specifier, parent))];
    throw Object.assign(new Error(`Cannot find ${JSON.stringify(specifier)}, which ${parent} imports`), {
      code: how === 'import' ? 'ERR_MODULE_NOT_FOUND' : 'MODULE_NOT_FOUND',
      specifier,
      parent,
      cure: `${cure}. Places tried: ${searched.join(', ')}.`,
    });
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

  /** The files that an import tries, in order, before it looks among packages. */
  candidatesOf(specifier: string, parent: string, how: ImportKind): string[] {
    try {
      return isBuiltin(specifier) ? [] : this.#pathsOf(specifier, parent, how).flatMap(candidatesFor);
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
    if (isPathLike(specifier)) return [pathOf(specifier, parent, how)];
    return (
      (isTypeScript(parent) &&
        !this.#isShared(specifier) &&
        this.projects.of(parent)?.aliasesOf(specifier)) ||
      []
    );
  }

  #isShared(specifier: string): boolean {
    return this.lookup?.shared.includes(packageNameOf(specifier)) ?? false;
  }

  #amongPackages(specifier: string, parent: string, how: ImportKind): string | undefined {
    const question = `${how} ${path.dirname(parent)} ${specifier}`;
    const answer = this.#packages.get(question) ?? this.#search(specifier, parent, how);
    if (answer) this.#packages.set(question, answer);
    return answer;
  }

  #search(specifier: string, parent: string, how: ImportKind): string | undefined {
    const name = packageNameOf(specifier);
    const root = this.lookup?.root;
    const fromHost = (): string | undefined =>
      root && askNode(specifier, path.join(root, 'package.json'), how);
    if (this.#isShared(specifier)) return fromHost();
    // This copy of plugwell can import itself by name, unless it is bundled into the host.
    if (name === 'plugwell')
      return (
        (import.meta.url && askNode(specifier, fileURLToPath(import.meta.url), how)) ||
        askNode(specifier, parent, how) ||
        fromHost()
      );

    let found = askNode(specifier, parent, how);
    for (const folder of this.#searchFolders) {
      found ??=
        askPackage(path.join(folder, name), specifier.slice(name.length), how) ??
        firstFile([path.join(folder, specifier)]);
    }
    return found;
  }
}

export function isPathLike(specifier: string): boolean {
  return /^(\.\.?([\\/]|$)|file:)/.test(specifier) || path.isAbsolute(specifier);
}

function pathOf(specifier: string, parent: string, how: ImportKind): string {
  const literal = path.resolve(path.dirname(parent), specifier);
  const isUrl =
    specifier.startsWith('file:') || (how === 'import' && /[%?#]/.test(specifier) && !firstFile([literal]));
  return isUrl ? fileURLToPath(new URL(specifier, pathToFileURL(parent))) : literal;
}
