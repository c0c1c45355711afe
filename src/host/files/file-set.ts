import { inOneCase } from '../../files/letter-case.js';
import { fromRoot } from '../../files/paths.js';
import type { FoundFiles, ScannedFile } from '../../scan/find-files.js';
import { toPattern } from '../../scan/patterns.js';
import type { Sources } from '../../scan/sources.js';

/** A host's files at one moment. A change makes a new set, so undoing it is going back to the old one. */
export interface FileSet extends FoundFiles {
  /** What `discover` and each `add` named. */
  readonly sources: readonly Sources[];
  /** The modules that were given as text, by the absolute path that each would have as a file. */
  readonly texts: ReadonlyMap<string, string>;
  /** The files whose plugs the host has all removed. */
  readonly dropped: ReadonlySet<string>;
}

export const noFiles: FileSet = {
  sources: [],
  texts: new Map(),
  dropped: new Set(),
  files: [],
  folders: [],
  diagnostics: [],
};

/** The scanned files and the texts, dropped or not. A text hides the file at its path. */
export function allFiles({ files, texts }: FileSet, realRoot: string): ScannedFile[] {
  return [
    ...files.filter(({ real }) => !texts.has(real)),
    ...[...texts.keys()].map((real) => textFile(real, realRoot)),
  ];
}

export function textFile(real: string, realRoot: string): ScannedFile {
  return { file: fromRoot(realRoot, real), real };
}

/** The paths that the sources name, and the packages that are linked rather than installed. */
export function watchedPaths({ sources, files }: FileSet, root: string): string[] {
  const paths = sources.flatMap((each) => each.paths ?? []).filter((each) => !String(each).startsWith('!'));
  const linked = files
    .flatMap((each) => each.package?.folder ?? [])
    .filter((each) => !each.includes('node_modules'));
  return [...new Set([...paths.map((each) => inOneCase(toPattern(each, root).base)), ...linked])];
}
