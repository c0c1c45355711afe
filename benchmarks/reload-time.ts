import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Container } from 'plugwell';
import type { Benchmark, Outcome } from './frame/benchmark.js';
import {
  clock,
  expectedTally,
  load,
  plugFile,
  tally,
  writePlugFiles,
  type Task,
} from './inputs/plug-files.js';

const count = 1000;
const reloads = 21;

async function startHost(root: string, reloadable: boolean): Promise<[Container, () => number[]]> {
  const { discover, value } = await import('plugwell');
  const { Clock, Task } = await load<{ Clock: new () => unknown; Task: new () => Task }>(
    root,
    'contracts.js',
  );
  const container = await discover({
    root,
    paths: ['plugins'],
    reloadable,
    provide: [value(Clock, clock)],
  });
  return [container, () => tally(container.resolveAll(Task))];
}

/** The clock of `performance` starts with the process. */
async function restart(root: string, reloadable: boolean): Promise<Outcome> {
  const [, runAll] = await startHost(root, reloadable);
  return { result: runAll(), figures: { 'ms until serving': performance.now() } };
}

async function reload(root: string): Promise<Outcome> {
  const [container, runAll] = await startHost(root, true);
  let result = runAll();
  const times: number[] = [];
  for (let index = 0; index < reloads; index++) {
    const file = path.join(root, plugFile(index));
    const id = `${plugFile(index).replace(/\.js$/, '')}#Task${index}`;
    writeFileSync(file, `${readFileSync(file, 'utf8')}// edited\n`);

    const start = performance.now();
    const { replaced } = await container.reload(id);
    result = runAll();
    times.push(performance.now() - start);
    if (replaced.join() !== id) throw new Error(`Reloading ${id} replaced [${replaced.join(', ')}].`);
  }
  return { result, figures: { 'ms until serving': times.toSorted((a, b) => a - b)[reloads >> 1]! } };
}

export default {
  title: 'reloading one plug among 1,000, against starting the process again',
  method: `The files are those of the eager start, and each figure ends when all 1,000 plugs have run. A reload is the median
of 21, each of another edited file. A restart takes the other files' compiled code from the cache.`,
  rounds: 5,
  prepare: (root) => writePlugFiles(root, 'plugwell', count),
  contenders: {
    'reload(id)': reload,
    restart: (root) => restart(root, true),
    'restart, not reloadable': (root) => restart(root, false),
  },
  expected: () => expectedTally(count),
  comparisons: [
    { figure: 'ms until serving', of: 'reload(id)', over: 'restart', atMost: 0.05 },
    { figure: 'ms until serving', of: 'reload(id)', over: 'restart, not reloadable', atMost: 0.05 },
  ],
} satisfies Benchmark;
