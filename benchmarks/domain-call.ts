import { fork } from 'node:child_process';
import { once, type EventEmitter } from 'node:events';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Benchmark, Outcome } from './frame/benchmark.js';
import { writeAdder, type Adder } from './inputs/adder.js';

const [warmUps, batches, callsInBatch] = [3, 9, 2000];

/** Each answer is the next call's argument, so the sum shows that every call was made. */
async function time(add: (a: number, b: number) => Promise<number>): Promise<Outcome> {
  const times: number[] = [];
  let sum = 0;
  for (let batch = 0; batch < warmUps + batches; batch++) {
    const start = performance.now();
    for (let call = 0; call < callsInBatch; call++) sum = await add(sum, 1);
    times.push(((performance.now() - start) * 1000) / callsInBatch);
  }
  const median = times.slice(warmUps).toSorted((a, b) => a - b)[batches >> 1]!;
  return { result: sum, figures: { 'call µs': median } };
}

async function throughDomain(root: string, mode: 'worker' | 'process'): Promise<Outcome> {
  const { isolate } = await import('plugwell/isolation');
  await using domain = await isolate({ root, paths: ['plugins'], mode, strict: true });
  const adder = await domain.resolve<Adder>('adder');
  return await time((a, b) => adder.add(a, b));
}

function bare(peer: EventEmitter, send: (message: number[]) => void): Promise<Outcome> {
  let answer: (sum: number) => void;
  peer.on('message', (sum: number) => answer(sum));
  return time((a, b) => new Promise((resolve) => ((answer = resolve), send([a, b]))));
}

async function bareWorker(root: string): Promise<Outcome> {
  const worker = new Worker(path.join(root, 'worker.js'), { execArgv: [] });
  return bare(worker, (message) => worker.postMessage(message)).finally(() => worker.terminate());
}

async function bareProcess(root: string): Promise<Outcome> {
  const child = fork(path.join(root, 'child.js'), { serialization: 'advanced', execArgv: [] });
  return bare(child, (message) => child.send(message)).finally(() => (child.kill(), once(child, 'exit')));
}

export default {
  title: 'one call to a plug in a domain, against a bare message and its answer',
  method: `Two numbers go and their sum comes back, one call at a time. A figure is the median of ${batches} batches of
${callsInBatch} calls. The bare process is a \`fork\` with \`serialization: 'advanced'\`, which clones as a domain does.`,
  rounds: 5,
  prepare(root) {
    writeAdder(root);
    writeFileSync(
      path.join(root, 'worker.js'),
      `import { parentPort } from 'node:worker_threads';
parentPort.on('message', ([a, b]) => parentPort.postMessage(a + b));`,
    );
    writeFileSync(path.join(root, 'child.js'), `process.on('message', ([a, b]) => process.send(a + b));`);
  },
  contenders: {
    'plugwell, worker': (root) => throughDomain(root, 'worker'),
    'bare worker': bareWorker,
    'plugwell, process': (root) => throughDomain(root, 'process'),
    'bare process': bareProcess,
  },
  expected: () => (warmUps + batches) * callsInBatch,
  comparisons: [
    { figure: 'call µs', of: 'plugwell, worker', over: 'bare worker', atMost: 1.5 },
    { figure: 'call µs', of: 'plugwell, process', over: 'bare process', atMost: 1.5 },
  ],
} satisfies Benchmark;
