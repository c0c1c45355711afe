import { expect, test } from 'vitest';
import { ask, decorated, prelude } from '../finding/fixtures.js';
import { project } from '../support/project.js';

const counted = (name, text) => `(globalThis.ran ??= []).push('${name}');\n${text}`;
const job = (name, result) => `class ${name} { run() { return ${result}; } } Plug()(${name});`;
const esmJob = (name, head, result) =>
  counted(name, `import { Plug } from 'plugwell/decorators'; ${head}\nexport ${job(name, result)}`);
const cjsJob = (name, head, result) =>
  counted(
    name,
    `const { Plug } = require('plugwell/decorators'); ${head}\n${job(name, result)} exports.${name} = ${name};`,
  );

test('runs a file once that fails halfway, and tells the real cause', async () => {
  const failing = {
    'a.cjs': `require('not-there');`,
    'b.js': `await import('not-there');`,
    'c.js': `await import('./gone.js');`,
    'd.js': `await import('../lib/broken.js');`,
    'e.cjs': `require('../lib/broken.cjs');`,
    'f.js': `throw Object.assign(new Error('made up'), { code: 'ERR_MODULE_NOT_FOUND' });`,
    'g.js': `new Function('(');`,
    'h.cjs': `require('../lib/' + 'gone');`,
    'h2.js': `const { proxy, revoke } = Proxy.revocable({}, {}); revoke(); throw proxy;`,
    'i.ts': `await import('not-there');`,
  };
  const app = project({
    ...Object.fromEntries(
      Object.entries(failing).map(([name, text]) => [`plugins/${name}`, counted(name, text)]),
    ),
    'lib/broken.js': 'let = = 1;',
    'lib/broken.cjs': 'let = = 1;',
  });
  const [{ faults }, ran] = await ask(app, '[await look(), ran.sort()]');
  expect(ran).toEqual(Object.keys(failing));
  expect(faults.map((each) => each.file)).toEqual(Object.keys(failing).map((each) => `plugins/${each}`));
  for (const { message } of faults.slice(0, 2))
    expect(message).toMatch(/js:2:\d+.*"not-there".*\n.*Install the package/);
});

test('runs a JavaScript file once that needs more than Node can give it', async () => {
  const app = project({
    'lib/one.ts': 'enum N { one = 1 }\nexport const one: number = N.one;',
    'lib/through.cjs': counted('through', `exports.one = require('./one.js').one;`),
    'lib/marked.cjs': 'const mark = () => {};\nclass A { @mark one = 1; }\nexports.one = new A().one;',
    'lib/data.json': { one: 1 },
    'vendor/extra/index.js': 'exports.one = 1;',
    'vendor/package.json': {},
    'plugins/a.cjs': cjsJob('A', `const { one } = require('../lib/one');`, 'one'),
    'plugins/b.js': esmJob('B', `const { one } = await import('../lib/one.js');`, 'one'),
    'plugins/c.js': esmJob('C', `import lib from '../lib/through.cjs';`, 'lib.one'),
    'plugins/d.cjs': cjsJob('D', `const { one } = require('extra');`, 'one'),
    'plugins/e.js': esmJob('E', `const data = await import('../lib/data.json');`, 'data.default.one'),
    'plugins/f.cjs': cjsJob('F', `const { one } = require('../lib/marked.cjs');`, 'one'),
    'plugins/g.js': esmJob('G', `import { B } from './b.js';`, 'new B().run()'),
  });
  expect(await ask(app, `[await run({ searchPaths: ['vendor'] }), ran.sort().join()]`)).toEqual([
    { A: 1, B: 1, C: 1, D: 1, E: 1, F: 1, G: 1, faults: [] },
    'A,B,C,D,E,F,G,through',
  ]);
});

test('runs a CommonJS file once that requires an ES module which another plug is importing', async () => {
  const chain = Array.from({ length: 10 }, (_, n) => [
    `lib/${n}.js`,
    n < 9 ? `export * from './${n + 1}.js';` : 'export const one = 1;',
  ]);
  const app = project({
    ...Object.fromEntries(chain),
    'plugins/a.js': esmJob('A', `import { one } from '../lib/0.js';`, 'one'),
    'plugins/b.cjs': cjsJob('B', `const { one } = require('../lib/0.js');`, 'one'),
    'plugins/c.js': esmJob('C', 'export function then() {}', '1'),
  });
  expect(await ask(app, '[await run(), ran.sort().join()]')).toEqual([
    { A: 1, B: 1, C: 1, faults: [] },
    'A,B,C',
  ]);
});

test('refuses JavaScript whose letters Node would garble, but not for those in a comment', async () => {
  const app = project({
    'plugins/a.js': Buffer.from(esmJob('A', '/* © */', '1'), 'latin1'),
    'plugins/b.js': Buffer.from(esmJob('B', '', `'Café'`), 'latin1'),
  });
  expect(await ask(app, 'run()')).toEqual({ A: 1, faults: [expect.stringMatching(/b.js:3.*UTF-8/)] });
});

test('leaves a file that the host imports with the host, whatever else the file may load', async () => {
  const app = project({
    'lib/one.ts': 'export const one = 1;',
    'plugins/a.js': esmJob('A', `const later = () => import('../lib/one.js');`, 'this instanceof Hosts'),
  });
  const host = `${prelude} import { A } from './plugins/a.js'; globalThis.Hosts = A; print([await run(), ran]);`;
  expect(await app.host(host)).toEqual([{ A: true, faults: [] }, ['A']]);
});

test('gives TypeScript the class fields that its tsconfig.json asks for, and prints no warning', async () => {
  const app = project({
    'tsconfig.json': { compilerOptions: { target: 'es2021' } },
    'lib/fields.ts': 'class B { x = 1; }\nexport class Fields extends B { x!: number; }',
    'plugins/a.ts': esmJob('A', `import { Fields } from '../lib/fields.ts';`, 'new Fields().x'),
    'plugins/b.js': esmJob('B', `import { Fields } from '../lib/fields.ts';`, 'new Fields().x'),
    'plugins/untyped/package.json': {},
    'plugins/untyped/c.ts': decorated('C', 'run() { return 1; }'),
    'plugins/untyped/d.ts': 'export const here: string = __dirname;',
    'main.js': `${prelude} print(await run());`,
  });
  expect(await app.node(['main.js'])).toEqual({
    code: 0,
    stdout: '{"A":1,"B":1,"C":1,"faults":[]}\n',
    stderr: '',
  });
});

test("resolves with the host's conditions, from its flags and from NODE_OPTIONS", async () => {
  const choice = (condition) => ({ [condition]: './yes.js', default: './no.js' });
  const conditions = ['flag', 'from options', 'module-sync', 'node-addons', 'browser'];
  const imports = conditions.map((_, index) => `import c${index} from 'chooser/${index}';`).join('');
  const app = project({
    'node_modules/chooser/package.json': {
      type: 'module',
      exports: Object.fromEntries(conditions.map((each, index) => [`./${index}`, choice(each)])),
    },
    'node_modules/chooser/yes.js': `export default 'y';`,
    'node_modules/chooser/no.js': `export default 'n';`,
    'plugins/a.ts': `import { Plug } from 'plugwell/decorators'; ${imports}
      @Plug('x', { id: c0 + c1 + c2 + c3 + c4 }) export class A {}`,
  });
  const host = `${prelude} import { isolate } from 'plugwell/isolation';
    const ids = [await look(), await look({ reloadable: true }), await look({ lazy: true })].map((each) => each.ids[0]);
    for (const mode of ['worker', 'process']) {
      const domain = await isolate({ paths: ['plugins'], mode });
      ids.push(domain.plugs()[0].id);
      await domain.dispose();
    }
    print(ids);`;
  const ids = await app.host(host, {
    flags: ['-C', 'flag'],
    env: { NODE_OPTIONS: '--conditions="from options"' },
  });
  // A process domain may load no addon.
  expect(ids).toEqual([...Array(4).fill('yyyyn'), 'yyynn']);
});
