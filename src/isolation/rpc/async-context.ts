import { AsyncResource } from 'node:async_hooks';

/** Returns a function that runs its argument in the async context that is current now. */
export function captureContext(): <T>(work: () => T) => T {
  const resource = new AsyncResource('plugwell', { requireManualDestroy: true });
  return (work) => resource.runInAsyncScope(work);
}

/** Where Node keeps the stores of `AsyncLocalStorage`, before and since version 24. */
const storeKeys = new Set(['kResourceStore', 'context_frame']);

// Node has no call that leaves every store, and even this module may be imported during a request.
const empty = new AsyncResource('plugwell', { requireManualDestroy: true });
for (const key of Object.getOwnPropertySymbols(empty))
  if (storeKeys.has(key.description!)) Reflect.set(empty, key, undefined);

/** Runs work that belongs to no request. A context of its own keeps an `enterWith` from reaching later work. */
export function withoutContext<T>(work: () => T): T {
  return empty.runInAsyncScope(captureContext)(work);
}
