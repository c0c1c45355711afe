// Whatever a plug exports, throws or returns, and every function that a plug or a host passes, is foreign:
// any touch of it may throw, and any promise of it may never settle. Nothing in this file throws for that.

/** What came of foreign code. The box keeps a promise from taking a value that has a `then` for another promise. */
export type Attempt<T> =
  | { readonly ok: true; readonly value: T }
  | { readonly ok: false; readonly error: unknown };

/** The `error` of an attempt that did not settle in time. */
export const timedOut: unique symbol = Symbol('timed out');

/** A timer set for longer than this fires at once. */
const longestDelay = 2 ** 31 - 1;
const longestMessage = 1000;

/** Runs synchronous work. */
export function tryCall<T>(work: () => T): Attempt<T> {
  try {
    return { ok: true, value: work() };
  } catch (error) {
    return { ok: false, error };
  }
}

/** Runs work that may return a promise, and waits for that no longer than `milliseconds`. */
export async function tryAwait<T>(work: () => T, milliseconds: number): Promise<Attempt<Awaited<T>>> {
  try {
    const result = work();
    const value = isThenable(result) ? await within(milliseconds, result) : result;
    return value === timedOut ? { ok: false, error: timedOut } : { ok: true, value: value as Awaited<T> };
  } catch (error) {
    return { ok: false, error };
  }
}

/** Calls a listener without waiting for it. `onError` gets what it throws, now or as a rejection. */
export function notify(listener: () => unknown, onError: (error: unknown) => void): void {
  try {
    const result = listener();
    if (isThenable(result)) Promise.resolve(result).catch(onError);
  } catch (error) {
    onError(error);
  }
}

/** Asks a question about a foreign value, such as `instanceof`. One that throws has the answer `undefined`. */
export function probe<T>(question: () => T): T | undefined {
  try {
    return question();
  } catch {
    return undefined;
  }
}

/** A property of any value, or `undefined` if reading it throws. */
export function read(holder: unknown, key: PropertyKey): unknown {
  try {
    return (holder as Record<PropertyKey, unknown> | undefined)?.[key];
  } catch {
    return undefined;
  }
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  // Not through `read`: the engine is several times faster where one place always reads one name.
  try {
    return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
  } catch {
    return false;
  }
}

/**
 * Settles as the promise does, or resolves to `timedOut` if that takes too long. The timer keeps the process
 * from a silent exit.
 */
export async function within(milliseconds: number, promise: PromiseLike<unknown>): Promise<unknown> {
  if (milliseconds > longestDelay) return promise;
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    return await Promise.race([
      promise,
      new Promise((resolve) => (timer = setTimeout(resolve, milliseconds, timedOut))),
    ]);
  } finally {
    clearTimeout(timer);
  }
}

/**
 * Whatever was thrown, as one line that ends with a full stop. Later lines are kept, since containers put the
 * reason last, and for the same reason a long message loses its middle.
 */
export function messageOf(thrown: unknown): string {
  const text = probe(() => String(read(thrown, 'message') || thrown)) ?? 'a value that cannot be printed';
  const half = longestMessage / 2;
  const kept = text.length > longestMessage ? `${text.slice(0, half)} … ${text.slice(-half)}` : text;
  const lines = kept.split('\n').filter((line) => !/^\s*$|^\s+at .*:\d+\)?\s*$/.test(line));
  return lines
    .map((line) => line.trim())
    .join(' ')
    .replace(/\.?$/, '.');
}
