/** The default export of each file in benchmarks/. */
export interface Benchmark {
  readonly title: string;
  /** What a reader of docs/performance.md needs to judge the figures, in Markdown. */
  readonly method?: string;
  /** Measured runs of each contender, after one that warms the file system's cache. 9 by default. */
  readonly rounds?: number;
  /** Writes the input once. `root` is an empty ESM project that has plugwell and its peers installed. */
  prepare?(root: string): void | Promise<void>;
  /** Each run is a new process of plain Node. Import what is measured inside the function. */
  readonly contenders: Readonly<Record<string, (root: string) => Promise<Outcome>>>;
  /** What a contender's `result` must deeply equal. It is called outside the measured process. */
  expected(contender: string): unknown;
  readonly comparisons: readonly Comparison[];
}

export interface Outcome {
  /** JSON that shows that the work was done. */
  readonly result: unknown;
  /** The contender's own measurements, each named with its unit, such as `'plan ms'`. */
  readonly figures?: Figures;
}

/** Every run also has `'process ms'`, from spawn to exit, and `'peak MB'` of resident memory. */
export type Figures = Readonly<Record<string, number>>;

/** The median `figure` of one contender over that of another. With no target it is only shown. */
export interface Comparison {
  readonly figure: string;
  readonly of: string;
  /** Of several, the one with the lowest figure. With none, the target is for the figure itself. */
  readonly over?: string | readonly string[];
  readonly atMost?: number;
  readonly atLeast?: number;
}
