import type { PlugInfo } from '../../decorators/dependency.js';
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
export interface Container extends BaseContainer, HostMethods {}

export interface LeftOutPlug extends Omit<PlugInfo, 'state'> {
  readonly reason: Diagnostic;
}

export interface HostMethods {
  /** Describes the plugs that `plugs()` does not list, the disabled ones too. A file that could not be imported has none. */
  leftOutPlugs(): readonly LeftOutPlug[];
  /**
   * The JSON Schema of a plug's settings, also if it was left out for lack of them. `undefined` if it has none,
   * or its schema library gives no JSON Schema. Rejects with `NO_MATCH` on an unknown id.
   */
  settingsSchema(id: string): Promise<Record<string, unknown> | undefined>;
  /** Takes on more plugs. A text or a record's module replaces the earlier one of its name. */
  add(sources: Omit<Sources, 'catalog'>): Promise<Change>;
  /** Takes a plug out, and leaves out those that need it, until `add` names its source again. */
  remove(id: string): Promise<Change>;
  /** Evaluates one plug's file anew or, with no id, searches again and evaluates every file. Needs `reloadable`. */
  reload(id?: string): Promise<Change>;
  enable(id: string): Promise<Change>;
  /** Stops a plug, and those that need it, until `enable`. */
  disable(id: string): Promise<Change>;
  /** Restarts a plug with these settings in place of its own. If they fail its check or its start, the old instance serves on. */
  configure(id: string, settings: unknown): Promise<Change>;
  /** Calls `listener` after a diagnostic has come or gone, whether or not a plug changed. */
  on(event: 'diagnostics', listener: (diagnostics: readonly Diagnostic[]) => void): () => void;
  /** Calls `listener` after each change that adds, removes or replaces something. Returns the way to stop that. */
  on(event: 'change', listener: (change: Change) => void): () => void;
}
