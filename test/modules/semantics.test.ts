import { expect, it } from 'vitest';
import { project } from '../support/project.js';
import { loadCases } from './hosts.js';

const withMetadata = { compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true } };

it('keeps the meaning of an ES module', async () => {
  const results = await loadCases({
    bindings: {
      'state.js': `export let db; export function connect() { db = 'connected'; return this; }`,
      'plugins/barrel.js': `export * from '../state.js';`,
      'plugins/main.js': `import { db, connect } from './barrel.js'
        import * as all from './barrel.js'
        const fixed = 1
        connect()
        say(db, all.db, { db }.db, eval('db'), connect() === undefined, typeof arguments, typeof this);
        for (const work of [() => (fixed = 2), () => db++, () => ({ db } = {}), () => (all = 1), () => (all.db = 1), () => early]) attempt(work);
        let early;`,
    },
    names: {
      'plugins/odd.js': `const $m = 1, $m0 = 2; export { $m as 'a-b', $m0 as __proto__ }; export default /* ( */ class {}`,
      'plugins/main.js': `import Odd, { 'a-b' as $m, __proto__ } from './odd.js'; say(Odd.name, $m, Object.keys({ __proto__ })[0]);`,
    },
    late: {
      'plugins/a.cjs': `exports.a = 1;`,
      'plugins/early.js': `import * as all from './main.js'; attempt(() => all.a); export const names = () => Object.keys(all);`,
      'plugins/main.js': `import { names } from './early.js'; export * from './a.cjs'; export const b = 2; say(names().join());`,
    },
    clash: {
      'plugins/a.cjs': `exports.both = 1; exports.a = 1;`,
      'plugins/b.js': `export const both = 2, b = 2;`,
      'plugins/main.js': `import * as all from './main.js'; export * from './a.cjs'; export * from './b.js'; say(Object.keys(all).join(), 'both' in all);`,
    },
    shown: {
      'plugins/lib.js': `export const a = await 1;`,
      'plugins/main.js': `import * as lib from './lib.js'; import { inspect } from 'node:util'; say(inspect(lib).endsWith('{ a: 1 }'));`,
    },
    order: {
      'host.js': `say('host');`,
      'plugins/first.js': `say('first');`,
      'plugins/slow.js': `say('slow'); await new Promise((go) => setTimeout(go, 5)); say('slow ends');`,
      'plugins/last.js': `say('last');`,
      'plugins/main.js': `import './first.js'; import '../host.js'; import './slow.js'; import './last.js'; say('main');`,
    },
    cycle: {
      'plugins/order.js': `import { label } from './format.js'; import 'node:zlib'; await 0; export const unit = 'kg';`,
      'plugins/format.js': `import { unit } from './order.js'; export const label = (n) => n + unit;`,
      'plugins/main1.js': `import './order.js';`,
      'plugins/main2.js': `import { label } from './format.js'; say(label(5));`,
    },
    typeless: {
      'package.json': {},
      'node_modules/dual/package.json': { exports: { import: './a.mjs', require: './b.cjs' } },
      'node_modules/dual/a.mjs': `export default 'imported';`,
      'node_modules/dual/b.cjs': `module.exports = 'required';`,
      'plugins/main.js': `import how from 'dual'; say(how, typeof require);`,
    },
    thenable: {
      'plugins/then.js': `export function then() { say('called'); } export const a = 1;`,
      'plugins/main.js': `import { a } from './then.js'; export { then } from './then.js'; say(a);`,
    },
  });
  expect(results).toEqual({
    bindings: [
      ...Array(4).fill('connected'),
      true,
      'undefined',
      'undefined',
      ...Array(5).fill('TypeError'),
      'ReferenceError',
    ],
    names: ['default', 1, '__proto__'],
    late: ['ReferenceError', 'a,b'],
    clash: ['a,b', false],
    shown: [true],
    order: ['first', 'host', 'slow', 'last', 'slow ends', 'main'],
    cycle: ['5kg'],
    typeless: ['imported', 'undefined'],
    thenable: [1],
  });
});

it('joins CommonJS and ES modules as Node does', async () => {
  const results = await loadCases({
    getter: {
      'plugins/lib.cjs': `module.exports = { a: 1, get optional() { say('run'); return 2; } };`,
      'plugins/main.js': `import lib, { a, optional } from './lib.cjs'; say(lib.a, a); say(optional);`,
    },
    required: {
      'other/node_modules/z/index.js': '',
      'plugins/whole.mjs': `const f = 'whole'; export { f as 'module.exports' };`,
      'plugins/named.mjs': `export default 1;`,
      'plugins/main.cjs': `say(require('./whole.mjs'), require('./named.mjs').__esModule, module.loaded);
        say(require.resolve('z', { paths: [__dirname + '/../other'] }).endsWith('index.js'));`,
    },
    fresh: {
      'plugins/count.cjs': `say(module.parent.filename.endsWith('main.cjs'));`,
      'plugins/main.cjs': `require('./count.cjs'); require('./count.cjs');
        delete require.cache[require.resolve('./count.cjs')]; require('./count.cjs');`,
    },
    awaiting: {
      'plugins/early.mjs': `say('early');`,
      'plugins/slow.mjs': `import './early.mjs'; export default await 'slow';`,
      'plugins/tries.cjs': `try { require('./slow.mjs'); } catch (error) { say(error.code); } module.exports = import('./slow.mjs');`,
      'plugins/main.js': `import loading from './tries.cjs'; say((await loading).default);`,
    },
  });
  expect(results).toEqual({
    getter: [1, 1, 'run', 2],
    required: ['whole', true, false, true],
    fresh: [true, true],
    awaiting: ['ERR_REQUIRE_ASYNC_MODULE', 'early', 'slow'],
  });
});

it.each([true, false])(
  'lets TypeScript import a type without saying so, with reloadable: %s',
  async (reloadable) => {
    const mark = `declare const say: any; const mark = (..._: unknown[]) => {};`;
    const results = await loadCases(
      {
        reexport: {
          'plugins/types.ts': `export interface Options {} export enum Size { small = 1 }`,
          'plugins/barrel.ts': `import { Options } from './types'; export { Options as Same }; export { Options, Size } from './types';`,
          'plugins/main.ts': `${mark} import * as all from './barrel'; say(...Object.keys(all));`,
        },
        declared: {
          'tsconfig.json': withMetadata,
          'node_modules/@types/lambda/index.d.ts': 'export interface Event {}',
          'plugins/types.d.ts': 'export interface Options {}',
          'plugins/main.ts': `${mark} import { Event } from 'lambda'; import { Options } from './types.js';
          @mark class A { constructor(event: Event, options: Options) {} } say('loaded');`,
        },
        cycle: {
          'tsconfig.json': withMetadata,
          'plugins/base.ts': `${mark} import { Shape } from './square.js'; export class Base { @mark fit(shape: Shape) {} }`,
          'plugins/square.ts': `${mark} import { Base } from './base.js'; export interface Shape {} @mark export class Square extends Base {}`,
          'plugins/main.ts': `${mark} import './base.js'; import { Square } from './square.js'; @mark class A {} say(Square.name);`,
        },
      },
      { reloadable },
    );
    expect(results).toEqual({ reexport: ['Size'], declared: ['loaded'], cycle: ['Square'] });
  },
);

it('reloads what a plug reaches through createRequire, and tries a failed helper again', async () => {
  const plug = (id, head) =>
    `import { Plug } from 'plugwell'; ${head} export default Plug('${id}')(class { value = value; });`;
  const app = project({
    'plugins/limit.cjs': 'module.exports = 1;',
    'plugins/shaky.js': `if (!globalThis.isReady) throw new Error('not ready'); export const value = 'ready';`,
    'plugins/a.js': plug(
      'a',
      `import { createRequire } from 'module'; const value = createRequire(import.meta.url)('./limit.cjs');`,
    ),
    'plugins/b.js': plug(
      'b',
      `import mod from 'node:module'; const value = mod.createRequire(import.meta.dirname + '/')('./limit.cjs');`,
    ),
    'plugins/c.js': plug('c', `import { value } from './shaky.js';`),
  });
  const values = await app.host(`import { writeFileSync } from 'node:fs'; import { discover } from 'plugwell';
    const container = await discover({ paths: ['plugins'], ignore: ['**/shaky.js'], reloadable: true, onDiagnostic() {} });
    globalThis.isReady = true;
    await container.add({ sources: { 'plugins/d.js': ${JSON.stringify(plug('d', `import { value } from './shaky.js';`))} } });
    const ready = container.resolve('d').value;
    writeFileSync('plugins/limit.cjs', 'module.exports = 22;');
    await container.reload();
    console.log(JSON.stringify([ready, container.resolve('a').value, container.resolve('b').value]));`);
  expect(values).toEqual(['ready', 22, 22]);
});
