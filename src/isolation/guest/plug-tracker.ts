import { createHook, executionAsyncResource } from 'node:async_hooks';
import type { Subject } from '../../catalog/trace.js';

const owner = Symbol('plugwell.owner');
type Owned = { [owner]?: Subject };

/**
 * Follows whose code is running, through promises, timers and I/O. A thread that loops or runs out of memory
 * can say nothing afterwards, so `tell` is called beforehand, each time that another plug's turn begins.
 */
export class Activity {
  readonly #tell: (subject: Subject) => void;
  #current: Subject | undefined;
  #told: Subject | undefined;

  constructor(tell: (subject: Subject) => void) {
    this.#tell = tell;
    createHook({
      init: (_id, _type, _trigger, resource: Owned) => {
        if (this.#current) resource[owner] = this.#current;
      },
      before: () => this.resume(executionAsyncResource()),
    }).enable();
  }

  within<T>(subject: Subject, work: () => T): T {
    const earlier = this.#current;
    this.#enter(subject);
    try {
      return work();
    } finally {
      this.#enter(earlier);
    }
  }

  /** Gives the turn to whoever made this promise, timer or request. */
  resume(resource: Owned): void {
    this.#enter(resource[owner]);
  }

  #enter(subject: Subject | undefined): void {
    this.#current = subject;
    if (!subject || subject === this.#told) return;
    this.#told = subject;
    this.#tell({ id: subject.id, file: subject.file });
  }
}
