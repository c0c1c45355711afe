import type { Benchmark } from './frame/benchmark.js';
import { bareMenu, expectedMenu, lazyMenu, tsyringeMenu, writeMenuProjects } from './inputs/menu-hosts.js';

const count = 1000;
const over = 'globby + tsyringe';

export default {
  title: 'a process that lists 1,000 plugs and uses one',
  method: `The files are those of the eager start, and plugwell has \`lazy: true\`. With no cache it describes every file in a
worker and writes the cache. tsyringe must import every file to learn the names. The floor reads a ready JSON
list, calls \`stat\` on each file and imports one.`,
  prepare: (root) => writeMenuProjects(root, count),
  contenders: {
    plugwell: lazyMenu,
    'plugwell, no cache': (root) => lazyMenu(root, `cache-${process.pid}-${Date.now()}`),
    [over]: tsyringeMenu,
    'list + stat + import()': bareMenu,
  },
  expected: () => expectedMenu(count),
  comparisons: [
    { figure: 'process ms', of: 'plugwell', over, atMost: 0.3 },
    { figure: 'process ms', of: 'plugwell, no cache', over, atMost: 1.5 },
    { figure: 'peak MB', of: 'plugwell', over, atMost: 0.6 },
  ],
} satisfies Benchmark;
