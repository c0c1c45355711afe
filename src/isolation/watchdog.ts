/** Starting Node, or loading a library, keeps a thread silent for longer than a short `timeout`. */
const leastPatience = { booting: 30_000, starting: 1500, serving: 0 } as const;

export type Phase = keyof typeof leastPatience;

/**
 * Notices that a domain's thread is blocked: its beats have stopped. It counts its own ticks rather than
 * time, so that a host which was busy itself does not blame the domain.
 */
export class Watchdog {
  /** Milliseconds between the domain's beats. */
  readonly beat: number;
  phase: Phase = 'booting';
  readonly #clock: NodeJS.Timeout;
  readonly #timeout: number;
  readonly #firstSeen = new WeakMap<object, number>();
  #ticks: number = 0;
  #lastHeard: number = 0;
  #holds: number = 0;

  constructor(timeout: number, onBlocked: (milliseconds: number) => void) {
    this.#timeout = timeout;
    this.beat = Math.max(Math.min(timeout / 8, 250), 10);
    this.#clock = setInterval(() => {
      const patience = Math.max(timeout, leastPatience[this.phase]);
      // The last beat may have come up to a tick before the thread was blocked.
      if ((++this.#ticks - this.#lastHeard - 2) * this.beat >= patience) onBlocked(patience);
    }, this.beat).unref();
  }

  heard(): void {
    this.#lastHeard = this.#ticks;
    if (this.phase === 'booting') this.phase = 'starting';
  }

  /** Whether `timeout` has passed since this was first asked about the call. */
  isOverdue(call: object): boolean {
    if (!this.#firstSeen.has(call)) this.#firstSeen.set(call, this.#ticks);
    return (this.#ticks - this.#firstSeen.get(call)! - 1) * this.beat >= this.#timeout;
  }

  /** Keeps the host's process alive until the matching `release`. */
  hold(): void {
    if (this.#holds++ === 0) this.#clock.ref();
  }

  release(): void {
    if (--this.#holds === 0) this.#clock.unref();
  }

  stop(): void {
    clearInterval(this.#clock);
  }
}
