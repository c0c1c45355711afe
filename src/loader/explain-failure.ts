import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { printable } from '../catalog/diagnostic.js';
import { probe, read } from '../catalog/foreign.js';
import { isInstalled, manifestOf } from '../files/installed.js';
import { importsOf } from './imports-of.js';
import { SourceError, positionOfImport } from '../files/read-source.js';
import type { Resolver } from './resolver.js';
import { fromRoot, isFile, isWithin, realPathOf } from '../files/paths.js';
import type { Explanation } from '../catalog/module.js';

/** A path or file URL with a line and perhaps a column, as stacks and compilers' messages have them. */
const locationPattern =
  /((?:file:\/\/|[A-Za-z]:\\|(?<![\w.:/])\/)[^\n]*?\.(?:[cm]?[jt]sx?|json))(?:\?[^\s:]*)?:(\d+(?::\d+)?)/g;

/** Of a stack with a huge message, the start and the frames at the end are searched. */
const longestStack = 8000;

interface Location {
  readonly file: string;
  readonly position: string;
}

/** Finds the place at which importing `file` failed. `error` may be anything, and this never throws. */
export function explainFailure(error: unknown, file: string, root: string, resolver: Resolver): Explanation {
  const isTooEarly = /before initialization|extends value undefined/.test(textAt(error, 'message'));
  const cure = textAt(error, 'cure') || (isTooEarly ? importCycleOf(file, root, resolver) : undefined);
  const realRoot = realPathOf(root);
  const at = (location: Location): Explanation =>
    location.file === file
      ? { position: location.position }
      : { elsewhere: `${fromRoot(realRoot, location.file)}:${location.position}` };

  const named = importNamedBy(error);
  const frames = framesOf(error);
  // These two kinds of error tell their own place, wherever it is.
  const exact = named ?? (probe(() => error instanceof SourceError) ? frames[0] : undefined);
  if (exact) return { ...at(exact), cure: cure ?? (exact.file === file ? undefined : cureAt(exact.file)) };

  const isUsers = (each: string): boolean => isWithin(realRoot, each) && !isInstalled(each) && isFile(each);
  const own = frames.find((each) => each.file === file || isUsers(each.file));
  if (own?.file === file) return { ...at(own), cure };
  if (frames.length === 0) return { cure };

  // Below the frames of the import lie those of the host that asked for it.
  const reached = importChainsFrom(file, resolver);
  if (own && reached.has(own.file)) return { ...at(own), cure };
  const packages = new Set(
    [...reached.keys()]
      .flatMap((each) => importsOf(each, resolver))
      .filter(isInstalled)
      .map(manifestOf),
  );
  const plugwell = resolver.fileOf('plugwell', file, 'import');
  const outside = frames.find(
    (each) =>
      (isInstalled(each.file) ? packages.has(manifestOf(each.file)) : reached.has(each.file)) &&
      !(plugwell && isWithin(path.dirname(plugwell), each.file)),
  );
  return outside ? { ...at(outside), cure: cure ?? cureAt(outside.file) } : { cure };
}

function textAt(error: unknown, key: string): string {
  const value = read(error, key);
  return typeof value === 'string' ? value : '';
}

/** The import that could not be followed, for an error of the resolver. */
function importNamedBy(error: unknown): Location | undefined {
  const [file, specifier] = [textAt(error, 'parent'), textAt(error, 'specifier')];
  const position = specifier && probe(() => isFile(file) && positionOfImport(file, specifier));
  return position ? { file, position } : undefined;
}

function framesOf(error: unknown): Location[] {
  const stack = textAt(error, 'stack');
  const kept = stack.length > longestStack ? `${stack.slice(0, 1000)}\n${stack.slice(-longestStack)}` : stack;
  return [...kept.matchAll(locationPattern)].map(([, where, position]) => ({
    file: toPath(where!),
    position: position!,
  }));
}

/** The usual cure, to fix the file, would send the user to edit node_modules. */
function cureAt(file: string): string | undefined {
  return isInstalled(file) ? 'Give that package what it needs, or install another version of it.' : undefined;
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
      if (!chains.has(next) && !isInstalled(next)) chains.set(next, [...chain, next]);
    }
  }
  return chains;
}
