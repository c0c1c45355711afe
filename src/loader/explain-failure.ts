import { fileURLToPath } from 'node:url';
import { printable } from '../catalog/diagnostic.js';
import { importsOf } from './imports-of.js';
import { positionOfImport, positionOfRedeclaration } from '../files/read-source.js';
import type { Resolver } from './resolver.js';
import { fromRoot, isFile, isWithin, realPathOf } from '../files/paths.js';
import type { Explanation } from '../catalog/module.js';

/** A path or file URL with a line and perhaps a column, as stacks and compilers' messages have them. */
const locationPattern =
  /((?:file:\/\/|[A-Za-z]:\\|(?<![\w.:/])\/)[^\n]*?\.(?:[cm]?[jt]sx?|json))(?:\?[^\s:]*)?:(\d+(?::\d+)?)/g;

/** Finds the location in the user's code at which importing `file` failed. */
export function explainFailure(error: unknown, file: string, root: string, resolver: Resolver): Explanation {
  if (!(error instanceof Error)) return {};
  const isTooEarly = /before initialization|extends value undefined/.test(error.message);
  const cure =
    (error as { cure?: string }).cure ?? (isTooEarly ? importCycleOf(file, root, resolver) : undefined);

  const realRoot = realPathOf(root);
  const locations = [...String(error.stack).matchAll(locationPattern)].map(([, where, position]) => ({
    file: toPath(where!),
    position,
  }));
  const { parent, specifier } = error as { parent?: unknown; specifier?: unknown };
  if (typeof parent === 'string' && typeof specifier === 'string' && isFile(parent)) {
    const position = positionOfImport(parent, specifier);
    if (position) locations.unshift({ file: parent, position });
  }
  // Node names no location for a syntax error in an ES module.
  const redeclared = /^Identifier '(.+)' has already been declared/.exec(error.message)?.[1];
  for (const each of redeclared ? importChainsFrom(file, resolver).keys() : []) {
    const position = positionOfRedeclaration(each, redeclared!);
    if (position) locations.unshift({ file: each, position });
  }
  const isUsers = (each: string): boolean =>
    isWithin(realRoot, each) && !each.includes('node_modules') && isFile(each);
  const location = locations.find((each) => each.file === file || isUsers(each.file));
  if (!location) return { cure };
  if (location.file === file) return { position: location.position, cure };
  // Below the frames of the import lie those of the host that asked for it.
  if (!importChainsFrom(file, resolver).has(location.file)) return { cure };
  return { elsewhere: `${fromRoot(realRoot, location.file)}:${location.position}`, cure };
}

function toPath(where: string): string {
  try {
    return where.startsWith('file:') ? fileURLToPath(where) : where;
  } catch {
    return where;
  }
}

/** Shows the shortest chain by which `file` imports itself, if there is one. */
export function importCycleOf(file: string, root: string, resolver: Resolver): string | undefined {
  const chains = importChainsFrom(file, resolver);
  const chain = [...chains].find(([each]) => importsOf(each, resolver).includes(file))?.[1];
  if (!chain) return undefined;
  const shown = [...chain, file].map((each) => fromRoot(realPathOf(root), each)).join(' → ');
  return printable(
    `These files import each other: ${shown}. Inject later(() => TheClass), or move what they share into a third.`,
  );
}

/** The files that `file` leads to outside node_modules, each with the shortest chain there. */
function importChainsFrom(file: string, resolver: Resolver): Map<string, string[]> {
  const chains = new Map([[file, [file]]]);
  for (const [each, chain] of chains) {
    for (const next of importsOf(each, resolver)) {
      if (!chains.has(next) && !next.includes('node_modules')) chains.set(next, [...chain, next]);
    }
  }
  return chains;
}
