import { setTimeout } from 'node:timers/promises';
import { getHeapStatistics } from 'node:v8';
import { measureMemory } from 'node:vm';
import type { Subject } from '../../catalog/trace.js';

const collections = 6;
const bufferBytes = (): number => getHeapStatistics().external_memory;

/** V8's limit covers only its heap. This applies the same limit to buffers, which are outside the heap. */
export class BufferLimit {
  readonly #limit: number;
  readonly #onExcess: (culprit: Subject | undefined) => void;
  /** What each plug has added since the last check that passed. */
  readonly #growth = new Map<Subject | undefined, number>();
  #running: Subject | undefined;
  #bytes: number = bufferBytes();
  #isChecking: boolean = false;

  constructor(memoryMb: number, onExcess: (culprit: Subject | undefined) => void) {
    this.#limit = memoryMb * 2 ** 20;
    this.#onExcess = onExcess;
  }

  /** Charges the growth so far to the plug that was running, and later growth to `next`. */
  switchTo(next: Subject | undefined): void {
    const bytes = bufferBytes();
    const growth = Math.max(bytes - this.#bytes, 0);
    this.#growth.set(this.#running, (this.#growth.get(this.#running) ?? 0) + growth);
    this.#bytes = bytes;
    this.#running = next;
  }

  async check(): Promise<void> {
    if (this.#isChecking) return;
    this.#isChecking = true;
    this.switchTo(this.#running);
    // Garbage does not count. It is freed in the background, so one collection may not show it.
    for (let round = 0; round < collections && bufferBytes() > this.#limit; round++) {
      if (globalThis.gc) globalThis.gc();
      else await collectInWorker();
    }
    if (bufferBytes() > this.#limit)
      return this.#onExcess([...this.#growth].toSorted((a, b) => b[1] - a[1])[0]![0]);
    this.#growth.clear();
    this.#isChecking = false;
  }
}

/** The one way to ask for a collection without a flag for the whole process. Plugs run meanwhile. */
async function collectInWorker(): Promise<void> {
  await measureMemory({ execution: 'eager' });
  await setTimeout(1);
}
