import { expect, test } from 'vitest';
import { ask, decorated, legacy, prelude } from '../finding/fixtures.js';
import { project } from '../support/project.js';

const styles = { standard: {}, legacy };
const setups = Object.keys(styles).flatMap((style) =>
  ['module', 'commonjs', undefined].map((type) => [style, type]),
);

test.each(setups)(
  'loads every TypeScript extension in the %s style, package type %s',
  async (style, type) => {
    const head = `import { Inject } from 'plugwell'; import { Clock } from '@lib/clock'; import { Shape } from '../lib/shape.js';`;
    const plug = (name, result = 'this.clock.now()', more = '') =>
      decorated(
        name,
        `@Inject(Clock) clock!: Clock; shape?: Shape; run() { return ${result}; }`,
        head + more,
      );
    const app = project({
      'package.json': { type },
      'tsconfig.json': '{\n// shared\n"extends": "./config/base", /* more */ }',
      'config/base.json': {
        compilerOptions: {
          ...styles[style],
          target: 'es2022',
          jsx: 'react',
          jsxFactory: 'h',
          paths: { '@lib/*': ['../lib/*'] },
        },
      },
      'lib/shape.ts': 'export interface Shape {}',
      'lib/seven/index.ts': 'enum N { seven = 7 }\nexport default N.seven;',
      'lib/clock.ts': `import { Service } from 'plugwell'; import seven from './seven';
      @Service() export class Clock { now(): number { return seven; } }`,
      'plugins/a.ts': plug('A'),
      'plugins/b.mts': plug('B', 'this.clock.now() + seven', `import seven from '../lib/seven/index.js';`),
      'plugins/c.cts': plug(
        'C',
        '[this.clock.now(), path.basename(__filename)]',
        `import path = require('node:path');`,
      ),
      'plugins/d.tsx': plug('D', '<b>{this.clock.now()}</b>', 'const h = (...parts: unknown[]) => parts;'),
    });
    expect(await ask(app, `run({ paths: ['plugins', 'lib'] })`)).toEqual({
      A: 7,
      B: 14,
      C: [7, 'c.cts'],
      D: ['b', null, 7],
      faults: [],
    });
  },
);

test('keeps the semantics of ES modules in compiled files', async () => {
  const job = (name, head, result) => decorated(name, `async run() { return ${result}; }`, head);
  const app = project({
    'lib/counter.ts': `enum Compiled {}
      export let count = 0, last = 0, key = '';
      export const { x, y: [y] } = { x: 1, y: [2] };
      export function bump() { const old = count++; [last] = [old + 10]; for (key in { k: 1 }); return old; }
      export function self() { return typeof this; }
      export const top = typeof this;
      export namespace Space { export const z = 3; }
      export default function () { return 'anonymous'; }`,
    'lib/barrel.ts': `export * from './counter.js'; export * as all from './counter.js'; export const x = 'own';
      export { default as unnamed, count as renamed } from './counter.js';`,
    'lib/even.ts': `import { odd } from './odd.js'; enum Compiled {}
      export function even(n: number) { return n === 0 || odd(n - 1); }`,
    'lib/odd.ts': `import { even } from './even.js'; export function odd(n: number) { return n > 0 && even(n - 1); }
      export const early = even(0);`,
    'lib/slow.ts':
      'enum Compiled {}\nexport const slow: number = await new Promise((done) => setTimeout(done, 5, 5));',
    'lib/data.json': { n: 1 },
    'lib/old.cjs': 'exports.named = 1;',
    'plugins/live.ts': job(
      'Live',
      `import { bump, count, last, key, x, y, all, renamed, unnamed, self, top, Space } from '../lib/barrel.js';`,
      '[bump(), count, last, key, all.count, renamed, x, all.x, y, unnamed(), self(), top, Space.z]',
    ),
    'plugins/cycle.ts': job(
      'Cycle',
      `import { even } from '../lib/even.js'; import { early } from '../lib/odd.js';`,
      '[even(4), early]',
    ),
    'plugins/wait.ts': job('Wait', `import { slow } from '../lib/slow.js'; const seen = slow;`, 'seen'),
    'plugins/meta.ts': job(
      'Meta',
      '',
      `[import.meta.filename, import.meta.dirname, new URL(import.meta.url).protocol, import.meta.resolve('node:fs')]`,
    ),
    'plugins/dynamic.ts': job(
      'Dynamic',
      '',
      `[(await import('../lib/' + 'slow.js')).slow, (await import('../lib/data.json', { with: { type: 'json' } })).default]`,
    ),
    'plugins/script.cts': job('Script', '', `(await import('../lib/slow.js')).slow`),
    'plugins/data.ts': job(
      'Data',
      `import data from '../lib/data.json' with { type: 'json' }; import { n } from '../lib/data.json'; import old, { named } from '../lib/old.cjs';`,
      '[data, n, old, named]',
    ),
    'plugins/using.ts': job(
      'Using',
      `const log = []; { using a = { [Symbol.dispose]: () => log.push('closed') }; log.push('open'); }`,
      'log',
    ),
    'plugins/default.ts': `import { Plug, Inject } from 'plugwell';
      @Plug() export default class Default { static own = 1; #n = 2; accessor m = 3; run() { return [Default.own, this.#n, this.m]; } }`,
  });
  expect(await ask(app, 'run()')).toEqual({
    Live: [0, 1, 10, 'k', 1, 1, 'own', 1, 2, 'anonymous', 'undefined', 'undefined', 3],
    Cycle: [true, true],
    Wait: 5,
    Meta: [app.at('plugins/meta.ts'), app.at('plugins'), 'file:', 'node:fs'],
    Dynamic: [5, { n: 1 }],
    Script: 5,
    Data: [{ n: 1 }, 1, { named: 1 }, 1],
    Using: ['open', 'closed'],
    Default: [1, 2, 3],
    faults: [],
  });
});

test.each([[[]], [['--enable-source-maps']]])(
  'points stack traces at the source line, with flags %j',
  async (flags) => {
    const source = (name) => decorated(name, `\n  run() {\n    return new Error('here').stack;\n  }`);
    const app = project({ 'plugins/a.ts': source('A'), 'plugins/b.cts': source('B') });
    const { A, B } = await ask(app, 'run()', { flags });
    expect(A.split('\n').slice(0, 2)).toEqual([
      'Error: here',
      `    at A.run (${app.at('plugins/a.ts')}:7:12)`,
    ]);
    expect(B).toContain(`${app.at('plugins/b.cts')}:7:12`);
  },
);

test("leaves the host's own module loading as it was", async () => {
  const app = project({
    'tsconfig.json': { compilerOptions: { paths: { alias: ['./other.js'] } } },
    'plugins/a.ts': decorated('A', '', `import 'alias';`),
    'plugins/b.cts': decorated('B'),
    'other.js': '',
    'own1.ts': decorated('Own'),
    'own2.ts': decorated('Own'),
  });
  const [before, { ids }, after] = await app.host(`${prelude}
    import Module from 'node:module';
    const outcome = (specifier) => import(specifier).then(() => 'loaded', (error) => error.code ?? error.name);
    const head = (work) => { try { work(); } catch (error) { return error.stack.split('\\n', 2); } };
    const state = async (n) => [
      await outcome('./own' + n + '.ts'), await outcome('./own' + n + '.js'), await outcome('alias'),
      Object.keys(Module._extensions), String(Module._resolveFilename), String(Module._load),
      process.sourceMapsEnabled, head(() => Buffer.alloc('x')), head(() => null.x),
    ];
    print([await state(1), await look(), await state(2)]);`);
  expect(ids).toHaveLength(2);
  expect(before.slice(0, 3)).not.toContain('loaded');
  expect(after).toEqual(before);
});
