import type { Benchmark } from './frame/benchmark.js';
import { bareMenu, expectedMenu, lazyMenu, tsyringeMenu, writeMenuProjects } from './inputs/menu-hosts.js';

const count = 10_000;
const over = 'globby + tsyringe';

export default {
  title: 'a process that lists 10,000 plugs and uses one',
  method: 'The same hosts as for 1,000 plugs, with a warm cache.',
  rounds: 3,
  prepare: (root) => writeMenuProjects(root, count),
  contenders: { plugwell: lazyMenu, [over]: tsyringeMenu, 'list + stat + import()': bareMenu },
  expected: () => expectedMenu(count),
  comparisons: [{ figure: 'process ms', of: 'plugwell', over, atMost: 0.1 }],
} satisfies Benchmark;
