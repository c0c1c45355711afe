import path from 'node:path';
import { fromRoot, isWithin, statOf, toAbsolute, upwardsFrom } from '../files/paths.js';
import { loadLibrary } from '../files/libraries.js';

/** An item of `paths` or `ignore`: a literal path, and the glob beneath it if there is one. */
export interface PathPattern {
  readonly base: string;
  readonly glob?: string;
}

/** Whatever part of the path exists is literal, so brackets in a folder's name never act as a glob. */
export function toPattern(given: string | URL, root: string): PathPattern {
  const absolute = toAbsolute(given, root);
  const base = [...upwardsFrom(absolute)].find((each) => each === root || statOf(each)) ?? absolute;
  const rest = fromRoot(base, absolute);
  return typeof given === 'string' && /[*?[\]{}()]/.test(rest) ? { base, glob: rest } : { base: absolute };
}

/** The files that a glob matches. When its last part is a plain name, as in `*` + `/plugins`, folders too. */
export function expand({ base, glob }: Required<PathPattern>): string[] {
  const { globbySync, isDynamicPattern } = loadLibrary('globby');
  const matches = globbySync(glob, {
    cwd: base,
    onlyFiles: isDynamicPattern(path.posix.basename(glob)),
    expandDirectories: false,
    suppressErrors: true,
    ignore: ['node_modules', '__tests__', '__mocks__']
      .filter((name) => !glob.includes(name))
      .map((name) => `**/${name}/**`),
  });
  return matches.toSorted().map((each) => path.join(base, each));
}

/** Tests whether a file or folder matches one of the patterns. A glob for any depth of `root` holds outside it too. */
export function matcherFor(patterns: readonly PathPattern[], root?: string): (file: string) => boolean {
  if (patterns.length === 0) return () => false;
  const tests = patterns.map(({ base, glob }) => {
    const matches =
      glob === undefined ? undefined : loadLibrary('picomatch')([glob, `${glob}/**`], { dot: true });
    if (matches && base === root && glob!.startsWith('**/'))
      return (file: string): boolean => matches(fromRoot(base, file).replace(/^(\.\.\/)+/, '') || '.');
    return (file: string): boolean => isWithin(base, file) && (!matches || matches(fromRoot(base, file)));
  });
  return (file) => tests.some((test) => test(file));
}
