import { fork } from 'node:child_process';
import { once, type EventEmitter } from 'node:events';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Remote } from 'plugwell/isolation';
import type { Benchmark, Outcome } from './frame/benchmark.js';
import { adderClass, writeAdder, type Adder } from './inputs/adder.js';

const [warmUps, batches, callsInBatch] = [4, 7, 1000];
const freeLines = ['tea', 'milk', 'bread', 'jam'].map((item) => ({ item, price: 0 }));

/** Each answer is in the next call's argument, so the sum shows that every call was made. */
async function time(addOne: (sum: number) => Promise<number>): Promise<[sum: number, median: number]> {
  const times: number[] = [];
  let sum = 0;
  for (let batch = 0; batch < warmUps + batches; batch++) {
    const start = performance.now();
    for (let call = 0; call < callsInBatch; call++) sum = await addOne(sum);
    times.push(((performance.now() - start) * 1000) / callsInBatch);
  }
  return [sum, times.slice(warmUps).toSorted((a, b) => a - b)[batches >> 1]!];
}

async function timeBoth(adder: Remote<Adder>): Promise<Outcome> {
  const numbers = await time((sum) => adder.add(sum, 1));
  const records = await time(async (sum) => {
    const lines = [...freeLines, { item: 'cake', price: sum + 1 }];
    return (await adder.total({ customer: 'shop', lines })).sum;
  });
  return { result: [numbers[0], records[0]], figures: { 'call µs': numbers[1], 'records µs': records[1] } };
}

async function throughDomain(root: string, mode: 'worker' | 'process'): Promise<Outcome> {
  const { isolate } = await import('plugwell/isolation');
  await using domain = await isolate({ root, paths: ['plugins'], mode, strict: true });
  return await timeBoth(await domain.resolve<Adder>('adder'));
}

function bare(peer: EventEmitter, send: (message: unknown[]) => void): Promise<Outcome> {
  let answer: (result: never) => void;
  peer.on('message', (result) => answer(result as never));
  const call = (...args: unknown[]): Promise<never> =>
    new Promise((resolve) => ((answer = resolve), send(args)));
  return timeBoth({ add: call, total: call });
}

async function bareWorker(root: string): Promise<Outcome> {
  const worker = new Worker(path.join(root, 'worker.js'), { execArgv: [] });
  return bare(worker, (message) => worker.postMessage(message)).finally(() => worker.terminate());
}

async function bareProcess(root: string): Promise<Outcome> {
  const child = fork(path.join(root, 'child.js'), { serialization: 'advanced', execArgv: [] });
  return bare(child, (message) => child.send(message)).finally(() => (child.kill(), once(child, 'exit')));
}

const bareServer = (port: string, send: string): string => `const adder = new (${adderClass})();
${port}.on('message', ([a, b]) =>
  b ? ${port}.${send}(adder.add(a, b)) : adder.total(a).then((result) => ${port}.${send}(result)));`;

export default {
  title: 'one call to a plug in a domain, against a bare message and its answer',
  method: `In a call, two numbers go and their sum comes back. With records, an order of five lines goes to an async method,
and an object comes back. Calls go one at a time, and a figure is the median of ${batches} batches of ${callsInBatch}. The
bare process is a \`fork\` with \`serialization: 'advanced'\`, which clones as a domain does.`,
  rounds: 5,
  prepare(root) {
    writeAdder(root);
    writeFileSync(
      path.join(root, 'worker.js'),
      `import { parentPort } from 'node:worker_threads';\n${bareServer('parentPort', 'postMessage')}`,
    );
    writeFileSync(path.join(root, 'child.js'), bareServer('process', 'send'));
  },
  contenders: {
    'plugwell, worker': (root) => throughDomain(root, 'worker'),
    'bare worker': bareWorker,
    'plugwell, process': (root) => throughDomain(root, 'process'),
    'bare process': bareProcess,
  },
  expected: () => [0, 1].map(() => (warmUps + batches) * callsInBatch),
  comparisons: ['call µs', 'records µs'].flatMap((figure) =>
    ['worker', 'process'].map((mode) => ({
      figure,
      of: `plugwell, ${mode}`,
      over: `bare ${mode}`,
      atMost: 1.5,
    })),
  ),
} satisfies Benchmark;
