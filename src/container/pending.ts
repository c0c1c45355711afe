/** Keeps a promise from mistaking an instance that has a `then` method for another promise. */
interface Box {
  readonly value: unknown;
}

/**
 * Stands in for a value that is not ready. Building returns either the value or one of these, so the same
 * code serves `resolve` and `resolveAsync`, and waits only where something really is asynchronous.
 */
export class Pending {
  readonly promise: Promise<Box>;

  constructor(promise: Promise<Box>) {
    this.promise = promise;
    // Failures are reported as diagnostics, so nobody is obliged to wait for one.
    promise.catch(ignore);
  }

  /** A plug's Proxy may throw when it is asked for its prototype. */
  static [Symbol.hasInstance](value: unknown): value is Pending {
    try {
      return Pending.prototype.isPrototypeOf(value as object);
    } catch {
      return false;
    }
  }

  static of(promise: PromiseLike<unknown>): Pending {
    return new Pending(Promise.resolve(promise).then((value) => ({ value })));
  }
}

export function ignore(): void {}

export function boxed(result: unknown): Box | Promise<Box> {
  return result instanceof Pending ? result.promise : { value: result };
}

export function andThen(result: unknown, next: (value: unknown) => unknown): unknown {
  if (!(result instanceof Pending)) return next(result);
  return new Pending(result.promise.then(({ value }) => boxed(next(value))));
}

export function whenAll(results: unknown[], next: (values: unknown[]) => unknown): unknown {
  if (!results.some((each) => each instanceof Pending)) return next(results);
  const all = Promise.all(results.map(boxed));
  return new Pending(all.then((boxes) => boxed(next(boxes.map(({ value }) => value)))));
}

/** `try` and `catch` for work that may fail now or later. */
export function attempt(work: () => unknown, recover: (error: unknown) => unknown): unknown {
  try {
    const result = work();
    return result instanceof Pending
      ? new Pending(result.promise.catch((error) => boxed(recover(error))))
      : result;
  } catch (error) {
    return recover(error);
  }
}
