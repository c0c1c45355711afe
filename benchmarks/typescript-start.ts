import type { Benchmark } from './frame/benchmark.js';
import { expectedTally } from './inputs/plug-files.js';
import {
  awilixHost,
  count,
  plugwellHost,
  tsyringeHost,
  withJiti,
  writeTypeScriptProjects,
} from './inputs/typescript-hosts.js';

const jiti = 'jiti + globby + tsyringe';
const awilix = 'tsx + awilix loadModules';

export default {
  title:
    'a later start of a process that finds, imports and resolves 1,000 TypeScript plug files of about 3 KB',
  method: `Plain Node runs each host, and every loader has a warm cache. plugwell's files have standard decorators,
tsyringe's have legacy ones, and awilix's have none. Every plug is built and run.`,
  rounds: 15,
  prepare: (root) => writeTypeScriptProjects(root, ['plugwell', 'tsyringe', 'awilix']),
  contenders: {
    plugwell: (root) => plugwellHost(root, 'plugwell', 'cache'),
    [jiti]: async (root) => tsyringeHost(root, await withJiti(root)),
    [awilix]: awilixHost,
  },
  expected: () => expectedTally(count),
  comparisons: [
    { figure: 'process ms', of: 'plugwell', over: jiti, atMost: 0.5 },
    { figure: 'process ms', of: 'plugwell', over: awilix },
  ],
} satisfies Benchmark;
