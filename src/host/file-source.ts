import type { Diagnostic } from '../../decorators/plug-error.js';
import type { SourceLocation } from '../catalog/diagnostic.js';
import type { ImportableModule } from '../catalog/module.js';
import type { Sources } from '../scan/sources.js';
import type { StoredSource } from '../store/stored-source.js';

export interface Importables {
  readonly modules: readonly ImportableModule[];
  readonly stored?: readonly StoredSource[];
  readonly diagnostics: readonly Diagnostic[];
  /** Reports the packages that `packages` asked for and from which none of `results` came. */
  emptyPackages?(results: () => readonly SourceLocation[]): Diagnostic[];
}

/** A host's files. A method that changes them returns the listed files that must be imported anew. */
export interface FileSource {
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
