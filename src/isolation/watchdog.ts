/** Starting Node, or loading a library, can block a thread for longer than a short `timeout`. */
const minimumTimeout = { booting: 30_000, starting: 1500, serving: 0 } as const;

/**
 * Detects that a domain's thread is blocked, by its missing heartbeats. It counts its own ticks rather than
 * elapsed time, so that a host which was busy itself does not blame the domain.
 */
export class Watchdog {
  phase: keyof typeof minimumTimeout = 'booting';
  readonly #timer: NodeJS.Timeout;
  readonly #timeout: number;
  readonly #interval: number;
  readonly #firstSeen = new WeakMap<object, number>();
  #ticks: number = 0;
  #lastReset: number = 0;
  #isExcused: boolean = false;

  constructor(timeout: number, heartbeatInterval: number, onBlocked: (milliseconds: number) => void) {
    this.#timeout = timeout;
    this.#interval = heartbeatInterval;
    this.#timer = setInterval(() => {
      if (this.#isExcused) return;
      const limit = Math.max(timeout, minimumTimeout[this.phase]);
      // The last heartbeat may have come up to a tick before the thread was blocked.
      if ((++this.#ticks - this.#lastReset - 2) * this.#interval >= limit) onBlocked(limit);
    }, this.#interval).unref();
  }

  reset(): void {
    this.#lastReset = this.#ticks;
    if (this.phase === 'booting') this.phase = 'starting';
  }

  /** Stops the clock while the thread is blocked on work of the host's, which must not reject. */
  async excuse<T>(work: Promise<T>): Promise<T> {
    this.#isExcused = true;
    const result = await work;
    this.#isExcused = false;
    this.reset();
    return result;
  }

  /** Whether `timeout` has passed since the first time that this method saw `call`. */
  isOverdue(call: object): boolean {
    if (!this.#firstSeen.has(call)) this.#firstSeen.set(call, this.#ticks);
    return (this.#ticks - this.#firstSeen.get(call)! - 1) * this.#interval >= this.#timeout;
  }

  keepHostAlive(isNeeded: boolean): void {
    if (isNeeded) this.#timer.ref();
    else this.#timer.unref();
  }

  stop(): void {
    clearInterval(this.#timer);
  }
}
