import { PlugError } from '../../../decorators/plug-error.js';

/** What a call fails with when its time is up. */
export class Overdue extends PlugError {
  readonly #milliseconds: number;

  constructor(milliseconds: number) {
    super('TIMEOUT', `No answer came in ${milliseconds} ms.`);
    this.#milliseconds = milliseconds;
  }

  get milliseconds(): number {
    return this.#milliseconds;
  }

  static override [Symbol.hasInstance](value: unknown): value is Overdue {
    return #milliseconds in Object(value);
  }
}

/** For each container, the deadlines that wait for the next turn of the event loop. */
const waitingByOwner = new WeakMap<object, Set<Deadline>>();

/**
 * The time that one plug after another has for its answer. A timer costs more than a call, and most calls end
 * within one turn of the event loop, so only those that are still waiting after that get a timer.
 */
export class Deadline {
  hasPassed: boolean = false;
  readonly #owner: object;
  readonly #milliseconds: number;
  readonly #onPassed: (error: Overdue) => void;
  #waiting: Set<Deadline> | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(owner: object, milliseconds: number, onPassed: (error: Overdue) => void) {
    this.#owner = owner;
    this.#milliseconds = milliseconds;
    this.#onPassed = onPassed;
  }

  /** Gives the whole time to the plug that has just been called. */
  restart(): void {
    if (this.#timer) this.#setTimer();
    // A timer set for longer than this fires at once.
    else if (!this.#waiting && this.#milliseconds < 2 ** 31) this.#waiting = this.#nextTurn().add(this);
  }

  end(): void {
    this.#waiting?.delete(this);
    if (this.#timer) clearTimeout(this.#timer);
  }

  #setTimer(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.hasPassed = true;
      this.#onPassed(new Overdue(this.#milliseconds));
    }, this.#milliseconds);
  }

  #nextTurn(): Set<Deadline> {
    const owner = this.#owner;
    const known = waitingByOwner.get(owner);
    if (known) return known;
    const waiting = new Set<Deadline>();
    waitingByOwner.set(owner, waiting);
    setTimeout(() => {
      waitingByOwner.delete(owner);
      for (const each of waiting) each.#setTimer();
    });
    return waiting;
  }
}
