import { fileURLToPath } from 'node:url';
import { printable } from '../catalog/diagnostic.js';
import { importsOf } from './imports-of.js';
import { positionOfImport, positionOfRedeclaration } from '../files/read-source.js';
import type { Resolver } from './resolver.js';
import { fromRoot, isFile, isWithin, realPathOf } from '../files/paths.js';
import type { Explanation } from '../catalog/module.js';

/** A path or file URL with a line and perhaps a column, as stacks and compilers' messages have them. */
const location =
  /((?:file:\/\/|[A-Za-z]:\\|(?<![\w.:/])\/)[^\n]*?\.(?:[cm]?[jt]sx?|json))(?:\?[^\s:]*)?:(\d+(?::\d+)?)/g;

/** Finds the place in the user's code at which importing `file` failed. */
export function explainFailure(error: unknown, file: string, root: string, resolver: Resolver): Explanation {
  if (!(error instanceof Error)) return {};
  const isTooEarly = /before initialization|extends value undefined/.test(error.message);
  const cure =
    (error as { cure?: string }).cure ?? (isTooEarly ? importCycleOf(file, root, resolver) : undefined);

  const realRoot = realPathOf(root);
  const places = [...String(error.stack).matchAll(location)].map(([, where, position]) => ({
    file: toPath(where!),
    position,
  }));
  const { parent, specifier } = error as { parent?: unknown; specifier?: unknown };
  if (typeof parent === 'string' && typeof specifier === 'string' && isFile(parent)) {
    const position = positionOfImport(parent, specifier);
    if (position) places.unshift({ file: parent, position });
  }
  // Node names no place for a syntax error in an ES module.
  const redeclared = /^Identifier '(.+)' has already been declared/.exec(error.message)?.[1];
  for (const each of redeclared ? closureOf(file, resolver).keys() : []) {
    const position = positionOfRedeclaration(each, redeclared!);
    if (position) places.unshift({ file: each, position });
  }
  const isUsers = (each: string): boolean =>
    isWithin(realRoot, each) && !each.includes('node_modules') && isFile(each);
  const place = places.find((each) => each.file === file || isUsers(each.file));
  if (!place) return { cure };
  if (place.file === file) return { position: place.position, cure };
  // Below the frames of the import lie those of the host that asked for it.
  if (!closureOf(file, resolver).has(place.file)) return { cure };
  return { elsewhere: `${fromRoot(realRoot, place.file)}:${place.position}`, cure };
}

function toPath(where: string): string {
  try {
    return where.startsWith('file:') ? fileURLToPath(where) : where;
  } catch {
    return where;
  }
}

/** Shows the shortest way by which `file` imports itself, if there is one. */
export function importCycleOf(file: string, root: string, resolver: Resolver): string | undefined {
  const ways = closureOf(file, resolver);
  const way = [...ways].find(([each]) => importsOf(each, resolver).includes(file))?.[1];
  if (!way) return undefined;
  const chain = [...way, file].map((each) => fromRoot(realPathOf(root), each)).join(' → ');
  return printable(
    `These files import each other: ${chain}. Inject later(() => TheClass), or move what they share into a third.`,
  );
}

/** The files that `file` leads to outside node_modules, each with the shortest way there. */
function closureOf(file: string, resolver: Resolver): Map<string, string[]> {
  const ways = new Map([[file, [file]]]);
  for (const [each, way] of ways) {
    for (const next of importsOf(each, resolver)) {
      if (!ways.has(next) && !next.includes('node_modules')) ways.set(next, [...way, next]);
    }
  }
  return ways;
}
