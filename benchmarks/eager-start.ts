import path from 'node:path';
import type { Benchmark } from './frame/benchmark.js';
import {
  awilixTasks,
  clock,
  expectedTally,
  load,
  plugFile,
  tally,
  tsyringeHost,
  writePlugFiles,
  type Task,
} from './inputs/plug-files.js';

const count = 1000;

export default {
  title: 'a process that finds, imports and resolves 1,000 plug files of about 3 KB',
  method: `Each JavaScript file has one singleton with one dependency, and every one is built and run. The floor imports
the same classes, unmarked, from a list that is known beforehand.`,

  prepare(root) {
    for (const style of ['plugwell', 'tsyringe', 'awilix', 'bare'] as const) {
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
        provide: [value(Clock as new (...needs: never[]) => unknown, clock)],
      });
      return { result: tally(container.resolveAll(Task!)) };
    },

    async 'globby + tsyringe'(root) {
      const { container, classes, Task } = await tsyringeHost(root);
      for (const cls of classes) container.registerSingleton(Task, cls);
      return { result: tally(container.resolveAll<Task>(Task)) };
    },

    async 'awilix loadModules'(root) {
      return { result: tally(await awilixTasks(path.join(root, 'awilix'), 'plugins/**/*.js')) };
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
    { figure: 'process ms', of: 'plugwell', over: 'globby + tsyringe', atMost: 1 },
    { figure: 'process ms', of: 'plugwell', over: 'awilix loadModules' },
    { figure: 'peak MB', of: 'plugwell', over: 'globby + tsyringe', atMost: 1.1 },
  ],
} satisfies Benchmark;
