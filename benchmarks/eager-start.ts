import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Benchmark } from './frame/benchmark.js';
import { clock, expectedTally, plugFile, tally, writePlugFiles, type Task } from './inputs/plug-files.js';

type TaskModule = Record<string, new (given: typeof clock) => Task>;

const count = 1000;

const load = <T = TaskModule>(...parts: string[]): Promise<T> =>
  import(pathToFileURL(path.join(...parts)).href);

export default {
  title: 'a process that finds, imports and resolves 1,000 plug files of about 3 KB',

  prepare(root) {
    for (const style of ['plugwell', 'tsyringe', 'bare'] as const) {
      writePlugFiles(path.join(root, style), style, count);
    }
  },

  contenders: {
    async plugwell(root) {
      const { discover, value } = await import('plugwell');
      const { Clock, Task } = await load(root, 'plugwell/contracts.js');
      const container = await discover({
        root: path.join(root, 'plugwell'),
        paths: ['plugins'],
        provide: [value(Clock as new () => unknown, clock)],
      });
      return { result: tally(container.resolveAll(Task!)) };
    },

    async 'globby + tsyringe'(root) {
      await import('reflect-metadata');
      const { globby } = await import('globby');
      const { container } = await import('tsyringe');
      const { Clock, Task } = await load<Record<'Clock' | 'Task', symbol>>(root, 'tsyringe/contracts.js');
      container.registerInstance(Clock, clock);

      const files = await globby('plugins/**/*.js', { cwd: path.join(root, 'tsyringe'), absolute: true });
      const modules = await Promise.all(files.sort().map((file) => load(file)));
      for (const cls of modules.flatMap(Object.values)) container.registerSingleton(Task, cls);
      return { result: tally(container.resolveAll<Task>(Task)) };
    },

    // The floor: the same classes, unmarked, from a list that is known beforehand.
    async 'bare import()'(root) {
      const modules = await Promise.all(
        Array.from({ length: count }, (_, index) => load(root, 'bare', plugFile(index))),
      );
      return { result: tally(modules.flatMap(Object.values).map((Class) => new Class(clock))) };
    },
  },

  expected: () => expectedTally(count),

  comparisons: [
    { figure: 'process ms', of: 'plugwell', over: 'globby + tsyringe', atMost: 1.05 },
    { figure: 'process ms', of: 'bare import()', over: 'globby + tsyringe' },
    { figure: 'peak MB', of: 'plugwell', over: 'globby + tsyringe', atMost: 1.1 },
    { figure: 'peak MB', of: 'bare import()', over: 'globby + tsyringe' },
  ],
} satisfies Benchmark;
