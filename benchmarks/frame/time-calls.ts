export interface Timing<T> {
  readonly nanoseconds: number;
  /** What the last timed calls returned. */
  readonly results: readonly T[];
}

const batchMilliseconds = 10;
const batches = 15;

/**
 * The time of one call of each function, as the median of its batches. The functions take turns at one call
 * site and every result is stored, so the optimiser can neither hoist a call out of the loop nor drop it.
 */
export function timeCalls<T>(works: Readonly<Record<string, () => T>>): Map<string, Timing<T>> {
  const trials = Object.entries(works).map(([name, work]) => ({
    name,
    work,
    calls: 4,
    results: [work(), work(), work(), work()],
    times: [] as number[],
  }));
  for (let batch = -batches; batch < batches; batch++) {
    for (const trial of trials) {
      const each = runBatch(trial.work, trial.calls, trial.results) / trial.calls;
      if (batch >= 0) trial.times.push(each * 1e6);
      else trial.calls = Math.max(4, Math.min(trial.calls * 8, Math.ceil(batchMilliseconds / each)));
    }
  }
  return new Map(
    trials.map(({ name, times, results }) => [
      name,
      { nanoseconds: times.toSorted((a, b) => a - b)[batches >> 1]!, results },
    ]),
  );
}

function runBatch<T>(work: () => T, calls: number, results: T[]): number {
  const start = performance.now();
  for (let call = 0; call < calls; call++) results[call & 3] = work();
  return performance.now() - start;
}
