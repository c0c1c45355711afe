/** What came of calling one plug. Tell the two apart with `'error' in outcome`. */
export type Outcome<R> =
  | { readonly id: string; readonly value: R; readonly error?: never }
  | { readonly id: string; readonly error: unknown; readonly value?: never };

/** The first value that a plug gave, and which plug that was. */
export interface Answer<R> {
  readonly id: string;
  readonly value: Exclude<R, undefined | void>;
}

export interface SyncCallOptions {
  /** Throws `CALL_FAILED` at the first plug that fails, as a veto or a permission check needs. */
  readonly failFast?: boolean;
}

export interface CallOptions extends SyncCallOptions {
  /** Milliseconds for each plug's answer. */
  readonly timeout?: number;
  /** Calls each plug without waiting for the one before. The outcomes keep their order. */
  readonly parallel?: boolean;
}

/**
 * Calls the implementations that a token has at the time of each call, in order. One that throws or hangs
 * costs only its own answer and gets a diagnostic; under `failFast` or `strict`, the call throws that.
 */
export interface Calls<T> {
  each<R>(call: (plug: T) => R, options?: CallOptions): Promise<Outcome<Awaited<R>>[]>;
  eachSync<R>(call: (plug: T) => R, options?: SyncCallOptions): Outcome<R>[];
  /** Stops at the first value that is not `undefined`, and imports no lazy plug beyond that one. */
  first<R>(call: (plug: T) => R, options?: CallOptions): Promise<Answer<Awaited<R>> | undefined>;
  firstSync<R>(call: (plug: T) => R, options?: SyncCallOptions): Answer<R> | undefined;
}
