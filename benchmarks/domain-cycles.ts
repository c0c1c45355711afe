import { readFileSync, readdirSync } from 'node:fs';
import type { Benchmark, Outcome } from './frame/benchmark.js';
import { writeAdder, type Adder } from './inputs/adder.js';

const [warmUps, cycles] = [20, 200];
const modes = ['worker', 'process'] as const;

async function holdings(): Promise<Record<string, number>> {
  // A handle closes, and a WeakRef lets go, in a later turn.
  await new Promise((resolve) => setTimeout(resolve, 50));
  globalThis.gc!();
  const { heapUsed, external, rss } = process.memoryUsage();
  const children = readFileSync(`/proc/self/task/${process.pid}/children`, 'utf8');
  return {
    'heap growth MB': (heapUsed + external) / 2 ** 20,
    'resident growth MB': rss / 2 ** 20,
    'more descriptors': readdirSync('/proc/self/fd').length,
    'more threads': readdirSync('/proc/self/task').length,
    'more children': children.split(' ').filter(Boolean).length,
  };
}

async function cycle(root: string, mode: 'worker' | 'process'): Promise<Outcome> {
  const { isolate } = await import('plugwell/isolation');
  let sum = 0;
  const repeat = async (times: number): Promise<Record<string, number>> => {
    for (let each = 0; each < times; each++) {
      await using domain = await isolate({ root, paths: ['plugins'], mode, strict: true });
      sum = await (await domain.resolve<Adder>('adder')).add(sum, 1);
    }
    return holdings();
  };

  const before = await repeat(warmUps);
  const start = performance.now();
  const after = await repeat(cycles);
  const growth = Object.entries(after).map(([name, figure]) => [name, figure - before[name]!]);
  return {
    result: sum,
    figures: { ...Object.fromEntries(growth), 'cycle ms': (performance.now() - start) / cycles },
  };
}

const limits = {
  'heap growth MB': 2,
  'resident growth MB': 20,
  'more descriptors': 0,
  'more threads': 0,
  'more children': 0,
  'cycle ms': undefined,
};

export default {
  title: `what ${cycles} cycles of isolate, call and dispose leave in the host`,
  method: `The host is read after ${warmUps} cycles and again after ${cycles} more, each time after a forced collection.
Descriptors, threads and children are counted in \`/proc\`, so this runs on Linux only.`,
  rounds: 1,
  prepare: writeAdder,
  contenders: Object.fromEntries(modes.map((mode) => [mode, (root: string) => cycle(root, mode)])),
  expected: () => warmUps + cycles,
  comparisons: Object.entries(limits).flatMap(([figure, atMost]) =>
    modes.map((of) => ({ figure, of, atMost })),
  ),
} satisfies Benchmark;
