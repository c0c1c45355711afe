/** Every code that a {@link PlugError} or a {@link Diagnostic} can carry. docs/errors.md gives the cures. */
export type ErrorCode =
  | 'AMBIGUOUS'
  | 'ASYNC_REQUIRED'
  | 'CALL_FAILED'
  | 'CAPTIVE_DEPENDENCY'
  | 'CONSTRUCT_FAILED'
  | 'CONTRACT_MISMATCH'
  | 'CYCLE'
  | 'DEPENDENCY_REJECTED'
  | 'DISABLED'
  | 'DISPOSED'
  | 'DOMAIN_CRASHED'
  | 'DUPLICATE_ID'
  | 'IMPORT_FAILED'
  | 'INSTALL_FAILED'
  | 'INVALID_OPTION'
  | 'INVALID_SETTINGS'
  | 'MISSING_DEPENDENCY'
  | 'NO_MATCH'
  | 'NOT_CLONEABLE'
  | 'NOT_DESCRIBED'
  | 'NOT_EXPORTED'
  | 'NOT_LAZY'
  | 'REPLACED'
  | 'SCOPE_REQUIRED'
  | 'STALE_CATALOG'
  | 'START_FAILED'
  | 'STOP_FAILED'
  | 'TIMEOUT'
  | 'TOO_DEEP'
  | 'UNKNOWN_PARAMETER'
  | 'VERSION_MISMATCH'
  | 'WATCH_FAILED';

/** Something that was left out or is suspect. */
export interface Diagnostic {
  readonly code: ErrorCode;
  /** `'info'` records what the host asked for itself, such as a disabled plug. */
  readonly severity: 'error' | 'warning' | 'info';
  /** Where, what, and how to fix it. Holds no control character but the line break. */
  readonly message: string;
  /** The path from `root`, with `/`. */
  readonly file?: string;
  readonly id?: string;
  readonly cause?: unknown;
}

interface Details {
  readonly file?: string;
  readonly id?: string;
  readonly cause?: unknown;
  readonly diagnostics?: readonly Diagnostic[];
}

const brand = Symbol.for('plugwell.PlugError');

/** The one error type that plugwell throws. Tell the kinds apart by `code`. */
export class PlugError extends Error {
  override readonly name: string = 'PlugError';
  readonly code: ErrorCode;
  declare readonly file?: string;
  declare readonly id?: string;
  /** Every fault, root causes first, when the error stands for several. */
  declare readonly diagnostics?: readonly Diagnostic[];

  // An error of another copy of plugwell, such as the CommonJS one, is a PlugError too.
  static {
    Object.defineProperty(this.prototype, brand, { value: true });
    Object.defineProperty(this, Symbol.hasInstance, {
      value(this: typeof PlugError, error: object): boolean {
        try {
          return Object.hasOwn(this.prototype, brand)
            ? brand in Object(error)
            : this.prototype.isPrototypeOf(error);
        } catch {
          // A plug may throw a proxy that fails on any touch.
          return false;
        }
      },
    });
  }

  constructor(code: ErrorCode, message: string, { cause, file, id, diagnostics }: Details = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    if (file !== undefined) this.file = file;
    if (id !== undefined) this.id = id;
    if (diagnostics) this.diagnostics = diagnostics;
  }
}
