import type { Diagnostic } from '../../decorators/plug-error.js';
import type { Imported } from '../catalog/find-classes.js';
import type { StoredFile } from '../catalog/stored.js';

/** Where plugs come from. */
export interface Sources {
  /** Folders (searched in depth), files and globs, relative to `root` or absolute. */
  readonly paths?: readonly (string | URL)[];
  /** Folders, files and globs to pass over. */
  readonly ignore?: readonly (string | URL)[];
  /** Modules or classes already imported, or a record of import functions as `import.meta.glob` makes. */
  readonly modules?: readonly object[] | Readonly<Record<string, unknown>>;
  /** Names or patterns of installed packages, such as `'acme-plugin-*'`. */
  readonly packages?: readonly string[];
  /** Modules that are no file, as text by name: `{ 'rule.ts': text }`. They import as if they stood in `root`. */
  readonly sources?: Readonly<Record<string, string>>;
  /** A catalog that `plugwell build` wrote. */
  readonly catalog?: BuiltCatalog | { readonly default: BuiltCatalog };
}

/** A module that is listed and not yet imported. */
export interface Importable extends Omit<Imported, 'exports'> {
  import(): Promise<unknown>;
  /** Says where in the source an error from `import` arose, and how to mend it. */
  explain?(error: unknown): Explanation;
}

export interface Explanation {
  /** `line:column` in the module itself. */
  readonly position?: string;
  /** `file:line:column` in a module that it imports. */
  readonly elsewhere?: string;
  readonly cure?: string;
}

/** Stored descriptions, and the way to the modules that they describe. */
export interface StoredSource {
  readonly files: readonly StoredFile[];
  /** `file` is one of `files`, or the home of one of their tokens. */
  open(file: string): Importable;
  /** Whether classes still have the names that they had when they were described. A bundler may change them. */
  readonly namesHold: boolean;
  /** Called when a file turns out to differ from its description. Returns the cure. */
  outdated(file: string): string;
}

/** The default export of the module that `plugwell build` writes. */
export interface BuiltCatalog {
  readonly format: number;
  readonly files: readonly object[];
  readonly imports: Readonly<Record<string, () => Promise<unknown>>>;
}

export interface Importables {
  readonly modules: readonly Importable[];
  readonly stored?: readonly StoredSource[];
  readonly diagnostics: readonly Diagnostic[];
}

/** A host's files. A method that changes them returns the listed files that must be imported anew. */
export interface Files {
  /** The folders and files in which a change matters. */
  readonly watched: readonly string[];
  list(): Promise<Importables>;
  /** Returns a function that undoes every change made after this call. */
  checkpoint(): () => void;
  add(sources: Sources): { named: string[]; stale: string[] };
  /** Stops listing a file until `add` names it again. */
  drop(file: string): void;
  /** How the disk differs from what is listed and loaded, each as something that `take` accepts. */
  differences(): string[];
  /** When a difference that is one edited file was last written. */
  savedAt(difference: string): number | undefined;
  take(differences: readonly string[]): string[];
  /** Has one file, or every one, evaluated anew. */
  renew(file?: string): string[];
}

/** What tells a module from a host's others. */
export function labelOf({ file, name }: Pick<Importable, 'file' | 'name'>): string {
  return file ?? name;
}

export function namesSource({ paths, modules, packages, sources, catalog }: Sources): boolean {
  return (paths ?? modules ?? packages ?? sources ?? catalog) !== undefined;
}

export function withoutExtension(file: string): string {
  return file.replace(/\.[cm]?[jt]sx?$/, '');
}
