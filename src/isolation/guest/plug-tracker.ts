import { AsyncLocalStorage, createHook, executionAsyncResource } from 'node:async_hooks';
import { tryAwait } from '../../catalog/foreign.js';
import type { Subject } from '../../catalog/trace.js';
import { runtime } from '../runtime.js';

/**
 * Tracks which plug's code is running. A thread that loops or runs out of memory cannot report afterwards,
 * so the tracker reports before a different plug's code runs.
 */
export interface PlugTracker {
  within<T>(subject: Subject, work: () => T): T;
  /** As `within`, for an import. `patience` is how long it may hold up the next one. */
  importing<T>(subject: Subject, work: () => T, patience: number): T;
  /** Reports the plug that is ending the domain, or that made this rejected promise. */
  blame(promise?: object): void;
}

type OnSwitch = (subject: Subject) => void;

export function createTracker(onSwitch: OnSwitch): PlugTracker {
  let reported: Subject | undefined;
  const report: OnSwitch = (subject) => {
    if (subject !== reported) onSwitch({ id: subject.id, file: subject.file });
    reported = subject;
  };
  return runtime === 'Node' ? new HookTracker(report) : new StorageTracker(report);
}

const creator = Symbol('plugwell.creator');
type Resource = { [creator]?: Subject };

/** Follows a plug across promises, timers and I/O. */
class HookTracker implements PlugTracker {
  readonly #report: OnSwitch;
  #current: Subject | undefined;

  constructor(report: OnSwitch) {
    this.#report = report;
    createHook({
      init: (_id, _type, _trigger, resource: Resource) => {
        if (this.#current) resource[creator] = this.#current;
      },
      before: () => this.#enter((executionAsyncResource() as Resource)[creator]),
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

  importing<T>(subject: Subject, work: () => T): T {
    return this.within(subject, work);
  }

  blame(promise?: Resource): void {
    if (promise) this.#enter(promise[creator]);
  }

  #enter(subject: Subject | undefined): void {
    this.#current = subject;
    if (subject) this.#report(subject);
  }
}

const nobody: Subject = {};

/** Without async hooks, nothing tells when a plug resumes. A loop after an await is then blamed on nobody. */
class StorageTracker implements PlugTracker {
  readonly #report: OnSwitch;
  readonly #storage = new AsyncLocalStorage<Subject>();
  readonly #imports = new Set<Subject>();
  #lastImport: Promise<unknown> = Promise.resolve();

  constructor(report: OnSwitch) {
    this.#report = report;
  }

  within<T>(subject: Subject, work: () => T): T {
    this.#report(subject);
    try {
      return this.#storage.run(subject, work);
    } finally {
      this.#reportImport();
    }
  }

  /** Imports take turns, so that a file which ends the domain is known, and can be left out. */
  importing<T>(subject: Subject, work: () => T, patience: number): T {
    const turn = this.#lastImport;
    const imported = turn.then(async () => {
      this.#imports.add(subject);
      try {
        return await this.within(subject, work);
      } finally {
        this.#imports.delete(subject);
        this.#reportImport();
      }
    });
    this.#lastImport = turn.then(() => tryAwait(() => imported, patience));
    return imported as T;
  }

  blame(): void {
    const subject = this.#storage.getStore();
    if (subject) this.#report(subject);
  }

  #reportImport(): void {
    this.#report(this.#imports.size === 1 ? [...this.#imports][0]! : nobody);
  }
}
