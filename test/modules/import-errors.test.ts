import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { project } from '../support/project.js';
import { loadCases } from './hosts.js';

const like = (pattern) => expect.stringMatching(pattern);

it.each([true, false])('names the file, the line and the cure, with reloadable: %s', async (reloadable) => {
  const results = await loadCases(
    {
      misspelt: {
        'plugins/lib.ts': `declare const say: any; say('ran'); export enum limit {}`,
        'plugins/main.ts': `declare const say: any;\nimport { limt } from './lib.js'; say(limt); enum A {}`,
      },
      unlisted: {
        'node_modules/old/index.js': 'const api = { debounce() {} }; module.exports = api;',
        'plugins/main.ts': `import { debounce } from 'old'; debounce(); enum A {}`,
      },
      clash: {
        'plugins/a.js': 'export const x = 1;',
        'plugins/b.js': 'export const x = 2;',
        'plugins/both.js': `export * from './a.js'; export * from './b.js';`,
        'plugins/main.js': `\nimport { x } from './both.js';`,
      },
      redeclared: { 'plugins/lib.js': 'let a;\n\nlet a;', 'plugins/main.js': `import './lib.js';` },
      asset: { 'plugins/query.sql': 'VACUUM', 'plugins/main.ts': `\nimport './query.sql';` },
      required: {
        'package.json': { type: 'commonjs' },
        'plugins/query.sql': 'VACUUM',
        'plugins/main.ts': `\nimport './query.sql';`,
      },
      missing: {
        'tsconfig.json': { compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true } },
        'plugins/main.ts': `import { Db } from './bd.js'; const mark = (_: unknown) => {}; @mark class A { constructor(db: Db) {} }`,
      },
      installed: {
        'node_modules/db/index.js': `\nthrow new Error('no DB_URL');`,
        'plugins/main.js': `import 'db';`,
      },
      outside: {
        '../elsewhere.js': `\n\nthrow new Error('far');`,
        'plugins/main.js': `import '../../elsewhere.js';`,
      },
      shared: {
        'plugins/lib.js': `say('ran');\nthrow new Error('once');`,
        'plugins/main1.js': `import './lib.js';`,
        'plugins/main2.js': `await new Promise((go) => setTimeout(go, 5)); await import('./lib.js');`,
      },
    },
    { reloadable },
  );
  expect(results).toEqual({
    misspelt: [like(/^plugins\/main.ts:2:.*export named 'limt'.*It exports limit\./s)],
    unlisted: [like(/^plugins\/main.ts:1:.*'debounce'.*only a default export/s)],
    // The namespace of a module that Node loaded only lacks the name.
    clash: [
      like(reloadable ? /^plugins\/main.js:2:.*conflicting star exports for name 'x'.*by name/s : /:2:.*'x'/),
    ],
    redeclared: [like(/^plugins\/main.js:.*plugins\/lib.js:3:5/s)],
    asset: [like(/^plugins\/main.ts:2:.*query.sql is neither.*node:fs/s)],
    required: [like(/^plugins\/main.ts:2:.*query.sql is neither.*node:fs/s)],
    missing: [like(/^plugins\/main.ts:1:.*Cannot find ".\/bd.js".*Correct the path/s)],
    installed: [like(/node_modules\/db\/index.js:2:7: no DB_URL.*that package/s)],
    outside: [like(/\.\.\/elsewhere.js:3:7: far/)],
    shared: [
      'ran',
      like(/^plugins\/main1.js.*lib.js:2:7: once/),
      like(/^plugins\/main2.js.*lib.js:2:7: once/),
    ],
  });
});

it.each([true, false])('reports whatever a file throws, with reloadable: %s', async (reloadable) => {
  const thrown = {
    nothing: 'undefined',
    bare: 'Object.create(null)',
    revoked: '(({ proxy, revoke }) => (revoke(), proxy))(Proxy.revocable({}, {}))',
    traps: 'new Proxy(new Error(), new Proxy({}, { get() { throw 1; } }))',
    getters: `Object.defineProperties(new Error(), Object.fromEntries(['message', 'stack', 'code', 'cure', 'name'].map((key) => [key, { get() { throw 1; } }])))`,
    thenable: '{ then() {} }',
    huge: `new Error('/a'.repeat(1e6))`,
  };
  const cases = Object.entries(thrown).map(([name, value]) => [
    name,
    { 'plugins/main1.js': `throw ${value};`, 'plugins/main2.ts': `throw ${value}; enum A {}` },
  ]);
  const results = await loadCases(Object.fromEntries(cases), { reloadable });
  const failed = [
    like(/^plugins\/main1.js.*could not be imported/),
    like(/^plugins\/main2.ts.*could not be imported/),
  ];
  expect(results).toEqual(Object.fromEntries(cases.map(([name]) => [name, failed])));
});

it.runIf(process.platform === 'linux')(
  'loads every plug when file descriptors are few, also if some hang',
  () => {
    const plugs = Array.from({ length: 100 }, (_, index) => [
      `plugins/p${index}.js`,
      `import { Plug } from 'plugwell'; export default Plug('x')(class {});`,
    ]);
    const waiting = Array.from({ length: 4 }, (_, index) => [
      `plugins/a${index}.js`,
      'await globalThis.last;',
    ]);
    const app = project({
      ...Object.fromEntries([...waiting, ...plugs]),
      'plugins/z.js': 'globalThis.release();',
      'host.js': `import { discover } from 'plugwell';
      globalThis.last = new Promise((go) => (globalThis.release = go));
      console.log((await discover({ paths: ['plugins'], strict: true, timeout: 60000 })).plugs().length);`,
    });
    const command = ['-c', 'ulimit -n 64; exec "$0" host.js', process.execPath];
    expect(execFileSync('sh', command, { cwd: app.root, encoding: 'utf8' })).toBe('100\n');
  },
);
