import { appendFileSync } from 'node:fs';
import path from 'node:path';
import type { Benchmark } from './frame/benchmark.js';
import { expectedTally } from './inputs/plug-files.js';
import { count, plugwellHost, typeScriptFile, writeTypeScriptProjects } from './inputs/typescript-hosts.js';

export default {
  title: 'a start of that process after one of its 1,000 TypeScript files was edited',
  method: 'The edited file is compiled, so this start also loads the compiler.',
  prepare: (root) => writeTypeScriptProjects(root, ['plugwell']),
  contenders: {
    'one file edited'(root) {
      appendFileSync(path.join(root, 'plugwell', typeScriptFile(count / 2)), '// edited\n');
      return plugwellHost(root, 'plugwell', 'cache');
    },
    'nothing edited': (root) => plugwellHost(root, 'plugwell', 'cache'),
  },
  expected: () => expectedTally(count),
  comparisons: [{ figure: 'process ms', of: 'one file edited', over: 'nothing edited', atMost: 1.3 }],
} satisfies Benchmark;
