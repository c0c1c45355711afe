import path from 'node:path';
import { isFile, realPathOf } from './paths.js';

const extensions = ['.js', '.ts', '.tsx', '.jsx', '.json'];
const sourcesOf: Readonly<Record<string, readonly string[]>> = {
  '.js': ['.ts', '.tsx'],
  '.jsx': ['.tsx'],
  '.mjs': ['.mts'],
  '.cjs': ['.cts'],
};

/** The files that an import of `file` may mean. As it is named comes first, so that a compiled file is the same module for everyone. */
export function candidatesFor(file: string): string[] {
  const extension = path.extname(file);
  return [
    file,
    ...(sourcesOf[extension] ?? []).map((each) => file.slice(0, -extension.length) + each),
    ...extensions.map((each) => file + each),
    ...extensions.map((each) => path.join(file, `index${each}`)),
  ];
}

/** The real path of the first candidate that is there. */
export function firstFile(paths: readonly string[]): string | undefined {
  const found = paths.flatMap(candidatesFor).find(isFile);
  return found && realPathOf(found);
}
