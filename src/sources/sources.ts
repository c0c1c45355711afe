import type { Diagnostic } from '../../decorators/plug-error.js';
import type { Imported } from '../catalog/find-classes.js';

/** Where plugs come from. */
export interface Sources {
  /** Folders (searched in depth), files and globs, relative to `root` or absolute. */
  readonly paths?: readonly (string | URL)[];
  /** Folders, files and globs to pass over. */
  readonly ignore?: readonly (string | URL)[];
  /** Modules or classes already imported, or a record of import functions as `import.meta.glob` makes. */
  readonly modules?: readonly object[] | Readonly<Record<string, unknown>>;
}

/** A module that is listed and not yet imported. */
export interface Importable extends Omit<Imported, 'exports'> {
  import(): Promise<unknown>;
  /** Says where in the source an error from `import` arose, and how to mend it. */
  explain?(error: unknown): Explanation;
  /** A sentence that shows an import cycle through this module, if there is one. */
  cycle?(): string | undefined;
}

export interface Explanation {
  /** `line:column` in the module itself. */
  readonly position?: string;
  /** `file:line:column` in a module that it imports. */
  readonly elsewhere?: string;
  readonly cure?: string;
}

export interface Importables {
  readonly modules: readonly Importable[];
  readonly diagnostics: readonly Diagnostic[];
}

export function namesSource({ paths, modules }: Sources): boolean {
  return (paths ?? modules) !== undefined;
}

export function withoutExtension(file: string): string {
  return file.replace(/\.[cm]?[jt]sx?$/, '');
}
