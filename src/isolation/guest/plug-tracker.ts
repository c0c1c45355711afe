import { createHook, executionAsyncResource } from 'node:async_hooks';
import type { Subject } from '../../catalog/trace.js';

const creator = Symbol('plugwell.creator');
type Resource = { [creator]?: Subject };

/**
 * Tracks which plug's code is running, across promises, timers and I/O. A thread that loops or runs out of
 * memory cannot report afterwards, so `onSwitch` is called before a different plug's code runs.
 */
export class PlugTracker {
  readonly #onSwitch: (subject: Subject) => void;
  #current: Subject | undefined;
  #reported: Subject | undefined;

  constructor(onSwitch: (subject: Subject) => void) {
    this.#onSwitch = onSwitch;
    createHook({
      init: (_id, _type, _trigger, resource: Resource) => {
        if (this.#current) resource[creator] = this.#current;
      },
      before: () => this.resume(executionAsyncResource()),
    }).enable();
  }

  within<T>(subject: Subject, work: () => T): T {
    const previous = this.#current;
    this.#enter(subject);
    try {
      return work();
    } finally {
      this.#enter(previous);
    }
  }

  /** Switches to the plug that created this promise, timer or request. */
  resume(resource: Resource): void {
    this.#enter(resource[creator]);
  }

  #enter(subject: Subject | undefined): void {
    this.#current = subject;
    if (!subject || subject === this.#reported) return;
    this.#reported = subject;
    this.#onSwitch({ id: subject.id, file: subject.file });
  }
}
