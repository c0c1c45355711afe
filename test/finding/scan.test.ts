import { execFileSync } from 'node:child_process';
import { Plug, contract, scan } from 'plugwell';
import { build } from 'vite';
import { expect, test } from 'vitest';
import { faultsOf } from '../support/plugs.js';
import { project } from '../support/project.js';

const quietly = (options) => scan({ onDiagnostic() {}, ...options });
const idsOf = ({ classes }) => classes.map((each) => each.id);

test('lists every exported class once, by id, at the file that declares it, and builds none', async () => {
  const { root } = project({
    'steps/index.js': `export * from './trim.js'; export * from './base.js';`,
    'steps/trim.js': `import { Base } from './base.js'; export class Trim extends Base {} export const tool = () => {};`,
    'steps/base.js': `export class Base { constructor() { throw new Error('built'); } }`,
    'steps/old.cjs': `function Old() {} Old.prototype.visit = function () {}; module.exports = Old;`,
    'steps/typed.ts': `export abstract class Alone { abstract visit(): void }`,
    'node_modules/kit/package.json': { name: 'kit', version: '2.0.0' },
    'node_modules/kit/index.js': 'exports.Kit = class Kit {};',
  });
  const { classes, diagnostics } = await scan({ root, paths: ['steps'], packages: ['kit'] });
  const row = (id, file, exportName, more) => ({
    type: expect.any(Function),
    id,
    file,
    exportName,
    package: undefined,
    subclassed: false,
    ...more,
  });

  expect(diagnostics).toEqual([]);
  expect(classes).toEqual([
    row('kit#Kit', 'node_modules/kit/index.js', 'Kit', { package: { name: 'kit', version: '2.0.0' } }),
    row('steps/base#Base', 'steps/base.js', 'Base', { subclassed: true }),
    row('steps/old', 'steps/old.cjs', 'default'),
    row('steps/trim#Trim', 'steps/trim.js', 'Trim'),
    row('steps/typed#Alone', 'steps/typed.ts', 'Alone'),
  ]);
});

test("takes a marked class's own id, leaves contracts out, and sees a subclass through a Proxy or a gap", async () => {
  class Base {}
  class Hidden extends Base {}
  const Leaf = new Proxy(class Leaf extends Hidden {}, {});
  const Marked = Plug('x', { id: 'a' })(class {});
  const { classes } = await scan({
    modules: { 'm.js': { Base: new Proxy(Base, {}), Leaf, Marked, Token: contract('t') } },
  });
  expect(classes.map(({ id, subclassed }) => [id, subclassed])).toEqual([
    ['a', false],
    ['m#Base', true],
    ['m#Leaf', false],
  ]);
});

test('a file that fails or hangs, and a match that throws or is async, cost only their own classes', async () => {
  const { root } = project({
    'p/good.js': 'export class Good {} export class Odd {} export class Late {} export class Other {}',
    'p/throws.js': `throw new Error('no');`,
    'p/hangs.js': 'await new Promise(() => {}); export class Never {}',
  });
  const answers = {
    Good: () => true,
    Other: () => false,
    Odd: () => JSON.parse('{'),
    Late: async () => false,
  };
  const options = { root, paths: ['p'], timeout: 1000, match: (type) => answers[type.name]() };
  const told = [];
  const result = await scan({ ...options, onDiagnostic: (each) => told.push(each) });

  expect(idsOf(result)).toEqual(['p/good#Good']);
  expect(faultsOf(result)).toEqual([
    'TIMEOUT p/hangs.js',
    'IMPORT_FAILED p/throws.js',
    'INVALID_OPTION p/good.js',
    'INVALID_OPTION p/good.js',
  ]);
  expect(told).toEqual(result.diagnostics);
  await expect(quietly({ root, paths: ['p/throws.js'], strict: true })).rejects.toMatchObject({
    code: 'IMPORT_FAILED',
  });
});

test("reads a config file's sources and none of its options for the container, and refuses those by name", async () => {
  const { root } = project({
    'plugwell.config.json': { paths: ['p'], lazy: true },
    'p/a.js': 'export class A {}',
  });
  expect(idsOf(await scan({ root }))).toEqual(['p/a#A']);
  await expect(scan({ root, lazy: true })).rejects.toThrow('scan(): there is no option "lazy"');
  await expect(scan({ paths: 'p' })).rejects.toThrow('scan(): the option "paths" must be an array');
});

test('warns of an extension in capitals, and of a pipe, which it does not open', async () => {
  const { root, at } = project({
    'p/Upper.JS': 'export class Upper {}',
    'p/notes.TXT': '',
    'p/a.js': 'export class A {}',
  });
  execFileSync('mkfifo', [at('p/pipe.js'), at('named.js')]);
  const result = await quietly({ root, paths: ['p', 'named.js'] });
  expect(idsOf(result)).toEqual(['p/a#A']);
  expect(faultsOf(result)).toEqual(['NO_MATCH p/Upper.JS', 'NO_MATCH p/pipe.js', 'NO_MATCH named.js']);
});

test('a page that only scans gets its classes, and neither planner nor container', async () => {
  const bundle = async (name) => {
    const app = project({
      'main.js': `import { ${name} } from 'plugwell'; globalThis.found = ${name}({ modules: [{ Found: class {} }] });`,
    });
    const rolldownOptions = { input: app.at('main.js'), output: { codeSplitting: false } };
    const { output } = await build({
      root: app.root,
      logLevel: 'silent',
      build: { write: false, modulePreload: false, rolldownOptions },
    });
    return { app, code: output[0].code };
  };
  const [scanning, discovering] = [await bundle('scan'), await bundle('discover')];
  for (const text of ['which nothing provides', 'START_FAILED', 'AMBIGUOUS']) {
    expect(discovering.code).toContain(text);
    expect(scanning.code.includes(text), text).toBe(false);
  }
  expect(discovering.code.includes('subclassed')).toBe(false);
  const ids = await scanning.app.host(
    `${scanning.code}; console.log(JSON.stringify((await found).classes.map((each) => each.id)));`,
  );
  expect(ids).toEqual(['modules/0#Found']);
});
