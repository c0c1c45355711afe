import type { Namespace } from './namespace.js';

/** A box, as anything may be thrown, `undefined` too. */
export interface Failure {
  readonly error: unknown;
}

/**
 * A module whose exports are known only once it has run: one that the host loads, a built-in, a CommonJS file or
 * JSON. It is loaded when the walk through the imports reaches it, so that it runs in its turn.
 */
export class ExternalModule {
  /** A real path, or the specifier of something that is no file. */
  readonly file: string;
  namespace: Namespace | undefined;
  failure: Failure | undefined;
  /** Whether the host's loader has turned it down, so that plugwell evaluates it instead. */
  isRefused = false;
  /** Set while the host's loader is at work on it. It never rejects. */
  loading: Promise<void> | undefined;

  constructor(file: string) {
    this.file = file;
  }
}
