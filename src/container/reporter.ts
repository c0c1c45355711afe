import type { Diagnostic } from '../../decorators/plug-error.js';
import { diagnose, rootCausesFirst } from '../catalog/diagnostic.js';
import { messageOf, notify } from '../catalog/foreign.js';

type Listener = (diagnostic: Diagnostic) => void;

/** Keeps a container's diagnostics, and tells the host of each. */
export class Reporter {
  /** Called whenever `diagnostics` may have changed. */
  onChange: (() => void) | undefined;
  readonly #listener: Listener | undefined;
  readonly #warn: Listener;
  #planned: readonly Diagnostic[] = [];
  /** The latest of each kind for each plug, so that a plug that fails on every request costs no memory. */
  readonly #reported = new Map<string, Diagnostic>();
  #all: readonly Diagnostic[] | undefined;

  /** `warn` receives errors and warnings when the host has no `listener`. */
  constructor(listener: Listener | undefined, warn: Listener) {
    this.#listener = listener;
    this.#warn = warn;
  }

  get diagnostics(): readonly Diagnostic[] {
    return (this.#all ??= rootCausesFirst([...this.#planned, ...this.#reported.values()]));
  }

  /** Takes the diagnostics of a new plan in place of the last one's, and tells of those that are new. */
  plan(diagnostics: readonly Diagnostic[]): void {
    const known = new Set(this.#planned.map((each) => each.message));
    this.#planned = diagnostics;
    this.#all = undefined;
    for (const each of diagnostics) if (!known.has(each.message)) this.#tell(each, true);
    this.onChange?.();
  }

  report(diagnostic: Diagnostic): void {
    const kind = `${diagnostic.code} ${diagnostic.id ?? diagnostic.file ?? ''}`;
    const isFirst = !this.#reported.has(kind);
    this.#reported.set(kind, diagnostic);
    this.#all = undefined;
    this.#tell(diagnostic, isFirst);
    this.onChange?.();
  }

  /** Drops what was reported of code that is gone. */
  withdraw(isGone: (diagnostic: Diagnostic) => boolean): void {
    for (const [kind, each] of this.#reported) if (isGone(each)) this.#reported.delete(kind);
    this.#all = undefined;
    this.onChange?.();
  }

  #tell(diagnostic: Diagnostic, isFirst: boolean): void {
    const listener = this.#listener;
    if (listener) {
      notify(
        () => listener(diagnostic),
        (cause) => {
          const problem = `onDiagnostic threw: ${messageOf(cause)}`;
          const cure = 'To stop on an error, pass strict: true.';
          this.#warn(diagnose({}, { code: 'INVALID_OPTION', problem, cure, cause }));
        },
      );
    } else if (isFirst && diagnostic.severity !== 'info') this.#warn(diagnostic);
  }
}
