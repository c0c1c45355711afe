import type { Diagnostic } from '../../decorators/plug-error.js';
import { diagnose } from '../catalog/diagnostic.js';
import { messageOf, notify } from '../catalog/foreign.js';
import type { Reporter } from '../container/reporter.js';
import type { Change } from './api.js';

interface Payloads {
  readonly change: Change;
  readonly diagnostics: readonly Diagnostic[];
}

/** The listeners that a host has passed to `on`. */
export class Events {
  readonly #listeners = {
    change: new Set<(payload: never) => void>(),
    diagnostics: new Set<(payload: never) => void>(),
  };
  readonly #reporter: Reporter;
  /** A listener for diagnostics hears of its own failure, so each is reported only once. */
  readonly #failed = new WeakSet<object>();

  constructor(reporter: Reporter) {
    this.#reporter = reporter;
  }

  on(event: keyof Payloads, listener: (payload: never) => void): () => void {
    this.#listeners[event].add(listener);
    if (event === 'diagnostics') this.#reporter.onChange ??= this.#diagnosticsWatcher();
    return () => void this.#listeners[event].delete(listener);
  }

  emit<Event extends keyof Payloads>(event: Event, payload: Payloads[Event]): void {
    for (const listener of Array.from(this.#listeners[event])) {
      notify(
        () => listener(payload as never),
        (cause) => {
          if (event === 'diagnostics' && this.#failed.has(listener)) return;
          this.#failed.add(listener);
          const problem = `A listener for ${event === 'change' ? 'changes' : event} threw: ${messageOf(cause)}`;
          const cure = 'Fix the listener. The change stands.';
          this.#reporter.report(diagnose({}, { code: 'INVALID_OPTION', problem, cure, cause }));
        },
      );
    }
  }

  /** Emits once for all that changes in one turn, and not for a fault that only repeats. */
  #diagnosticsWatcher(): () => void {
    let known = this.#reporter.diagnostics;
    const compare = (): void => {
      const [before, now] = [known, (known = this.#reporter.diagnostics)];
      if (before === now) return;
      if (before.length !== now.length || now.some((each, at) => each.message !== before[at]!.message))
        this.emit('diagnostics', now);
    };
    return () => queueMicrotask(compare);
  }
}
