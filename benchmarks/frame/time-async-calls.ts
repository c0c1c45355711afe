import type { Timing } from './time-calls.js';

const batchMilliseconds = 10;
const batches = 15;

/** The time of one awaited call, as the median of its batches. The event loop turns after each batch, as it does in a server. */
export async function timeAsyncCalls<T>(work: () => T | Promise<T>): Promise<Timing<T>> {
  const results: T[] = [];
  const times: number[] = [];
  for (let batch = -batches, calls = 4; batch < batches; batch++) {
    const start = performance.now();
    for (let call = 0; call < calls; call++) results[call & 3] = await work();
    const each = (performance.now() - start) / calls;
    if (batch >= 0) times.push(each * 1e6);
    else calls = Math.max(4, Math.min(calls * 8, Math.ceil(batchMilliseconds / each)));
    await new Promise((resolve) => setImmediate(resolve));
  }
  return { nanoseconds: times.toSorted((a, b) => a - b)[batches >> 1]!, results };
}
