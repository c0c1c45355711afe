/**
 * How long a call's callbacks, signals and async context are kept: until it has settled, and each stream in its
 * result has ended. A generator's body runs only after its call has returned.
 */
export class CallLifetime {
  readonly #cleanups: (() => void)[] = [];
  #holders: number = 1;

  onEnd(cleanup: () => void): void {
    this.#cleanups.push(cleanup);
  }

  retain(): void {
    this.#holders++;
  }

  release(): void {
    if (--this.#holders === 0) for (const cleanup of this.#cleanups.splice(0)) cleanup();
  }
}
