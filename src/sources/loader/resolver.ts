import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isFile, realPathOf } from '../paths.js';
import { tool } from '../tools.js';
import { codeOf, isTypeScript } from './host-loader.js';
import { Projects } from './projects.js';

const extensions = ['.js', '.ts', '.tsx', '.jsx', '.json'];
const sourcesOf: Readonly<Record<string, readonly string[]>> = {
  '.js': ['.ts', '.tsx'],
  '.jsx': ['.tsx'],
  '.mjs': ['.mts'],
  '.cjs': ['.cts'],
};

/** Resolves imports as Node does, and beyond that as TypeScript does: `paths`, `.js` for `.ts`, no extension. */
export class Resolver {
  readonly projects: Projects = new Projects();
  readonly #packages = new Map<string, string>();

  /** A real path, or the specifier of something that is no file, such as a built-in module. */
  resolve(specifier: string, parent: string, how: 'import' | 'require'): string {
    if (isBuiltin(specifier) || specifier.startsWith('data:')) return specifier;
    const isPath = isPathLike(specifier);
    const tried = this.#placesOf(specifier, parent, how);
    const found =
      firstFile(tried) ?? (isPath && how === 'import' ? undefined : this.#asNode(specifier, parent, how));
    if (found) return found;

    const folders = isPath
      ? []
      : (createRequire(parent).resolve.paths(specifier) ?? []).filter(
          (each) => path.basename(each) === 'node_modules',
        );
    throw Object.assign(new Error(`Cannot find ${JSON.stringify(specifier)}, which ${parent} imports`), {
      code: how === 'import' ? 'ERR_MODULE_NOT_FOUND' : 'MODULE_NOT_FOUND',
      specifier,
      parent,
      cure: `${isPath ? 'Correct the path' : 'Install the package'}. Places tried: ${[...tried, ...folders].join(', ')}.`,
    });
  }

  /** The real path of the file that an import leads to, if it leads to one. */
  fileOf(specifier: string, parent: string, how: 'import' | 'require'): string | undefined {
    try {
      const resolved = this.resolve(specifier, parent, how);
      return path.isAbsolute(resolved) ? resolved : undefined;
    } catch {
      return undefined;
    }
  }

  /** The files that an import tries, in order, before it looks among packages. */
  candidatesOf(specifier: string, parent: string, how: 'import' | 'require'): string[] {
    try {
      return isBuiltin(specifier) ? [] : this.#placesOf(specifier, parent, how).flatMap(candidatesFor);
    } catch {
      return [];
    }
  }

  #placesOf(specifier: string, parent: string, how: 'import' | 'require'): readonly string[] {
    if (isPathLike(specifier)) return [pathOf(specifier, parent, how)];
    return (isTypeScript(parent) && this.projects.of(parent)?.aliasesOf(specifier)) || [];
  }

  #asNode(specifier: string, parent: string, how: 'import' | 'require'): string | undefined {
    const question = `${how} ${path.dirname(parent)} ${specifier}`;
    const answer = this.#packages.get(question) ?? askNode(specifier, parent, how);
    if (answer) this.#packages.set(question, answer);
    return answer;
  }
}

export function isPathLike(specifier: string): boolean {
  return /^(\.\.?([\\/]|$)|file:)/.test(specifier) || path.isAbsolute(specifier);
}

function askNode(specifier: string, parent: string, how: 'import' | 'require'): string | undefined {
  try {
    if (how === 'require') return createRequire(parent).resolve(specifier);
    const url = tool('import-meta-resolve').resolve(specifier, pathToFileURL(parent).href);
    return url.startsWith('file:') ? firstFile([fileURLToPath(url)]) : url;
  } catch (error) {
    if (codeOf(error).endsWith('MODULE_NOT_FOUND')) return undefined;
    throw error;
  }
}

function pathOf(specifier: string, parent: string, how: 'import' | 'require'): string {
  const literal = path.resolve(path.dirname(parent), specifier);
  const isUrl =
    specifier.startsWith('file:') || (how === 'import' && /[%?#]/.test(specifier) && !firstFile([literal]));
  return isUrl ? fileURLToPath(new URL(specifier, pathToFileURL(parent))) : literal;
}

/** The file as it is named wins, so that a compiled file is the same module for everyone. */
function firstFile(paths: readonly string[]): string | undefined {
  const found = paths.flatMap(candidatesFor).find(isFile);
  return found && realPathOf(found);
}

function candidatesFor(file: string): string[] {
  const extension = path.extname(file);
  return [
    file,
    ...(sourcesOf[extension] ?? []).map((each) => file.slice(0, -extension.length) + each),
    ...extensions.map((each) => file + each),
    ...extensions.map((each) => path.join(file, `index${each}`)),
  ];
}
