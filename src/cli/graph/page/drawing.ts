/** The graph that every format draws. Its text has no control characters, except a message's line breaks. */
export interface Drawing {
  readonly title: string;
  readonly boxes: readonly Box[];
  readonly arrows: readonly Arrow[];
}

export interface Box {
  /** A `file` is one that failed to give its plugs. A `missing` token is one that nothing provides. */
  readonly kind: 'plug' | 'service' | 'provided' | 'file' | 'missing';
  readonly name: string;
  readonly id?: string;
  readonly description?: string;
  readonly version?: string;
  readonly file?: string;
  readonly lifetime?: string;
  readonly contracts: readonly string[];
  /** Says that it is a method or a fallback. */
  readonly tags?: readonly string[];
  /** The length of its longest chain of dependencies. Only what was accepted has one. */
  readonly depth?: number;
  /** How long its file took to import. */
  readonly milliseconds?: number;
  readonly cause?: { readonly code: string; readonly message: string; readonly isError: boolean };
}

/** From a box to one that it needs, as indexes into `boxes`. */
export interface Arrow {
  readonly from: number;
  readonly to: number;
  readonly need: string;
  /** Whether `from` cannot do without `to`. */
  readonly isRequired: boolean;
}
