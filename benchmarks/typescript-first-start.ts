import type { Benchmark } from './frame/benchmark.js';
import { expectedTally } from './inputs/plug-files.js';
import {
  count,
  plugwellHost,
  tsyringeHost,
  withTsx,
  writeTypeScriptProjects,
} from './inputs/typescript-hosts.js';

const over = 'tsx + globby + tsyringe';
const emptyCache = (): string => `cache-${process.pid}-${Date.now()}`;

export default {
  title: 'the first start of a process with 1,000 TypeScript plug files',
  method: `The files are those of a later start. plugwell compiles each and writes its cache, and tsx has its cache
turned off. The legacy style includes type metadata, which tsx does not record.`,
  rounds: 3,
  prepare: (root) => writeTypeScriptProjects(root, ['plugwell', 'plugwell-legacy', 'tsyringe']),
  contenders: {
    plugwell: (root) => plugwellHost(root, 'plugwell', emptyCache()),
    'plugwell, legacy style': (root) => plugwellHost(root, 'plugwell-legacy', emptyCache()),
    [over]: async (root) => tsyringeHost(root, await withTsx(root, 'none')),
  },
  expected: () => expectedTally(count),
  comparisons: [
    { figure: 'process ms', of: 'plugwell', over, atMost: 0.5 },
    { figure: 'process ms', of: 'plugwell, legacy style', over, atMost: 0.5 },
  ],
} satisfies Benchmark;
