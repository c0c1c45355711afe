import { describe, expect, test } from 'vitest';
import { nodeBinary } from './install.js';
import { installedProject } from './stack.js';

const compilerOptions = {
  module: 'nodenext',
  target: 'es2022',
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
};

/** Node's own type stripping could load `base.ts` and `plain.ts`, and would make second copies of them. */
const sources = {
  'base.ts': 'export abstract class Base { abstract name: string; }',
  'clock.ts': `import { Service } from 'plugwell'; @Service() export class Clock { now = 12; }`,
  'plugins/marked.ts': `import { Plug } from 'plugwell'; import { Base } from '../base.js'; import { Clock } from '../clock.js';
    @Plug() export class Marked extends Base { name = 'marked'; constructor(readonly clock: Clock) { super(); } }`,
  'plugins/plain.ts': `import { Plug } from 'plugwell'; import { Base } from '../base.js';
    export default class Plain extends Base { name: string = 'plain'; } Plug()(Plain);`,
  'plugins/unseen.ts': `import { Plug } from 'plugwell'; import { Base } from '../base.js';
    export class Unseen extends Base { name = 'unseen'; } Plug()(Unseen);`,
  'main.ts': `import { discover } from 'plugwell'; import { Base } from './base.js'; import { Clock } from './clock.js';
    import { Marked } from './plugins/marked.js'; import Plain from './plugins/plain.js';
    async function look(options: object) {
      const container = await discover({ paths: ['plugins', 'clock.ts'], strict: true, ...options });
      const [marked, plain, unseen] = await container.resolveAllAsync(Base);
      return [marked instanceof Marked && marked.clock instanceof Clock, plain instanceof Plain, unseen instanceof Base];
    }
    look({}).then(async (eager) => console.log(JSON.stringify({ eager, lazy: await look({ lazy: true }) })));`,
};

/** Under `require`, ts-node does not take `./a.js` for `a.ts`. */
const withoutExtensions = Object.fromEntries(
  Object.entries(sources).map(([file, text]) => [file, text.replaceAll(".js'", "'")]),
);

describe('ts-node', () => {
  const command = ['node_modules/ts-node/dist/bin.js'];
  test.each([
    [20, 'its command', undefined, command],
    [22, 'its command', undefined, command],
    [24, 'its command', undefined, command],
    [24, 'its require hook', 'commonjs', ['--require', 'ts-node/register']],
    [22, 'its loader', 'module', ['--no-warnings', '--loader', 'ts-node/esm']],
    [24, 'its loader', 'module', ['--no-warnings', '--loader', 'ts-node/esm']],
  ])("finds the host's own classes on Node %i, under %s", async (major, _, type, args) => {
    const app = await installedProject(['ts-node@10.9.2', 'typescript@5.9.3'], {
      ...(type === 'module' ? sources : withoutExtensions),
      'package.json': { type },
      'tsconfig.json': { compilerOptions, 'ts-node': { transpileOnly: true } },
    });
    const node = major === 20 ? process.execPath : await nodeBinary(major);
    const { stdout, stderr } = await app.run(node, [...args, 'main.ts']);
    expect(stderr).toBe('');
    expect(JSON.parse(stdout)).toEqual({ eager: [true, true, true], lazy: [true, true, true] });
  });
});
