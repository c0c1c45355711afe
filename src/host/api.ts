import type { Diagnostic } from '../../decorators/plug-error.js';
import type { BaseContainer } from '../container/api.js';
import type { Sources } from '../scan/sources.js';

/** What came of a live change. The ids are those of accepted plugs and services. */
export interface Change {
  /** `false` when it was refused: then all is as it was, and `diagnostics` says why. */
  readonly applied: boolean;
  readonly added: readonly string[];
  readonly removed: readonly string[];
  /** Those that have a new version, and those that were rebuilt because they hold one. */
  readonly replaced: readonly string[];
  /** What is new among the container's diagnostics. */
  readonly diagnostics: readonly Diagnostic[];
}

/**
 * What `discover` returns. Changes are queued, and each is all or nothing. A change that a plug's fault
 * spoils resolves with `applied: false`; it rejects only under `strict`, or on a mistake of the caller's,
 * such as an unknown id (`NO_MATCH`).
 */
export interface Container extends BaseContainer, ChangeMethods {}

export interface ChangeMethods {
  /** Takes on more plugs. A text or a record's module replaces the earlier one of its name. */
  add(sources: Omit<Sources, 'catalog'>): Promise<Change>;
  /** Takes a plug out, and leaves out those that need it, until `add` names its source again. */
  remove(id: string): Promise<Change>;
  /** Evaluates one plug's file anew or, with no id, searches again and evaluates every file. Needs `reloadable`. */
  reload(id?: string): Promise<Change>;
  enable(id: string): Promise<Change>;
  /** Stops a plug, and those that need it, until `enable`. */
  disable(id: string): Promise<Change>;
  /** Calls `listener` after each change that adds, removes or replaces something. Returns the way to stop that. */
  on(event: 'change', listener: (change: Change) => void): () => void;
}
