import path from 'node:path';
import { isPackage, readPackageJson } from './package-json.js';
import { isFile, realPathOf } from './paths.js';

const scripts = ['.js', '.ts', '.tsx', '.jsx'];
const sourcesOf: Readonly<Record<string, readonly string[]>> = {
  '.js': ['.ts', '.tsx'],
  '.jsx': ['.tsx'],
  '.mjs': ['.mts'],
  '.cjs': ['.cts'],
};

/** Whose order of extensions comes first. Node takes `a.json` before `a/index.js`; TypeScript does not. */
export type Order = 'node' | 'typescript';

/** The files that an import of `file` may mean, in order. A path that ends in a separator means a folder. */
export function candidatesFor(file: string, order: Order = 'typescript'): string[] {
  return [...new Set(eachCandidate(file, order))];
}

/** The real path of the first candidate that is there. */
export function firstFile(paths: readonly string[], order: Order = 'typescript'): string | undefined {
  for (const file of paths)
    for (const each of eachCandidate(file, order)) if (isFile(each)) return realPathOf(each);
  return undefined;
}

/** As it is named comes first, so that a compiled file is the same module for everyone. */
function* eachCandidate(file: string, order: Order): Generator<string> {
  if (order === 'node') yield* nodeCandidatesFor(file);
  yield* asFile(file, scripts, true);
  yield* asFolder(file, scripts, true);
  if (order !== 'node') yield* nodeCandidatesFor(file);
}

/** Those that Node's `require` tries. */
export function* nodeCandidatesFor(file: string): Generator<string> {
  const extensions = ['.js', '.json', '.node'];
  yield* asFile(file, extensions, false);
  yield* asFolder(file, extensions, false);
}

/** The file, and the TypeScript files that would be compiled to it. */
export function withSources(file: string): string[] {
  const extension = path.extname(file);
  return [file, ...(sourcesOf[extension] ?? []).map((each) => file.slice(0, -extension.length) + each)];
}

function asFile(file: string, extensions: readonly string[], hasSources: boolean): string[] {
  if (file.endsWith(path.sep)) return [];
  return [...(hasSources ? withSources(file) : [file]), ...extensions.map((each) => file + each)];
}

function asFolder(folder: string, extensions: readonly string[], hasSources: boolean): string[] {
  const indexesOf = (each: string): string[] => extensions.map((end) => path.join(each, `index${end}`));
  const main = mainOf(folder);
  return [
    ...(main ? [...asFile(main, extensions, hasSources), ...indexesOf(main)] : []),
    ...indexesOf(folder),
  ];
}

/** The path that the `main` of a folder's package.json names. */
export function mainOf(folder: string): string | undefined {
  const { main } = isPackage(folder) ? readPackageJson(folder) : {};
  return typeof main === 'string' && main !== '' ? path.resolve(folder, main) : undefined;
}
