import type { ImportableModule } from '../catalog/module.js';
import type { StoredFile } from '../catalog/stored.js';

/** Stored descriptions, and the way to the modules that they describe. */
export interface StoredSource {
  readonly files: readonly StoredFile[];
  /** `file` is one of `files`, or the home of one of their tokens. */
  open(file: string): ImportableModule;
  /** Whether classes still have the names that they had when they were described. A bundler may change them. */
  readonly keepsNames: boolean;
  /** Called when a file turns out to differ from its description. Returns the cure. */
  outdated(file: string): string;
}
