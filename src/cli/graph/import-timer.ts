import type { Channel, Subject, TraceEvent } from '../../catalog/trace.js';
import { nodePlatform } from '../../host/node-platform.js';
import { defaultTimeout } from '../../host/options.js';

/** Times each import. Imports run one at a time, because concurrent ones would include each other's time. */
export class ImportTimer implements Channel {
  readonly hasSubscribers: boolean = true;
  /** By file. An import that never ended has none. */
  readonly milliseconds: Map<string, number> = new Map();
  readonly #maxTurnTime: number;
  #overruns: number = 0;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(timeout: number = defaultTimeout) {
    this.#maxTurnTime = Math.min(timeout, defaultTimeout) / 4;
  }

  publish(event: TraceEvent): void {
    nodePlatform.channels.import.publish(event);
  }

  within<T>({ file }: Subject, work: () => T): T {
    const result = this.#turn.then(() => this.#time(file, work));
    this.#turn = this.#turn.then(() => this.#endOfTurn(result));
    return result as T;
  }

  async #time(file: string | undefined, work: () => unknown): Promise<unknown> {
    const began = performance.now();
    try {
      return await work();
    } finally {
      this.#overruns = 0;
      const elapsed = Math.round((performance.now() - began) * 10) / 10;
      if (file !== undefined && !this.milliseconds.has(file)) this.milliseconds.set(file, elapsed);
    }
  }

  /** Each overrun in a row halves the next wait, so hanging files cannot use up the others' timeout. */
  #endOfTurn(result: Promise<unknown>): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(
        () => {
          this.#overruns++;
          resolve();
        },
        this.#maxTurnTime / 2 ** this.#overruns,
      );
      const end = (): void => resolve(clearTimeout(timer));
      result.then(end, end);
    });
  }
}
