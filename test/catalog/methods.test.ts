import { readFileSync } from 'node:fs';
import { Plug, PlugDisplayName, Service, value } from 'plugwell';
import { expect, test } from 'vitest';
import { warmPlugwell } from '../cli/command.js';
import { faultsOf, idsOf, start, thrownBy } from '../support/plugs.js';
import { project } from '../support/project.js';

function files(options = {}) {
  class Files {
    open() {
      return 'real';
    }
  }
  Plug('command')(Files.prototype, 'open');
  return Service({ id: 'files', ...options })(Files);
}

test.for([
  ['standard', {}],
  ['legacy', { experimentalDecorators: true, emitDecoratorMetadata: true }],
])('finds methods, and injects PlugContext, in the %s style', async ([style, compilerOptions]) => {
  const app = project({
    'tsconfig.json': { compilerOptions },
    'plugins/files.ts': `import { Plug, PlugContext, PlugDisplayName, Service } from 'plugwell/decorators';
      abstract class Base { @Plug('command') close() { return 'close'; } }
      @Service(${style === 'legacy' ? '' : '{ inject: [PlugContext] }'})
      export default class Files extends Base {
        constructor(private context: PlugContext) { super(); }
        @PlugDisplayName('Open') @Plug('command') open() { return this.context.id; }
      }`,
  });
  const container = await start({ root: app.root, paths: ['plugins'] });
  expect(container.diagnostics).toEqual([]);
  expect(container.plugs('command').map((each) => each.displayName)).toEqual(['close', 'Open']);
  expect(container.resolveAll('command').map((command) => command())).toEqual(['close', 'plugins/files']);
});

test('says so when only the methods of a class are marked, unless a marked class extends it', async () => {
  class Files {
    open() {}
  }
  PlugDisplayName('Open')(Files.prototype, 'open');
  const alone = await start({ modules: { 'files.js': { Files } } });
  expect(faultsOf(alone)).toEqual(['INVALID_OPTION files.js']);
  expect(alone.diagnostics[0].message).toMatch(/marked methods of Files.*@Service\(\)/s);

  const Local = Service()(class extends Files {});
  const extended = await start({ modules: { 'files.js': { Files, Local } } });
  expect([idsOf(extended.plugs()), faultsOf(extended)]).toEqual([['files#Local.open'], []]);
});

test('refuses a mark on what is no method, a second mark, and an option of the class', () => {
  const Files = files();
  const messageOf = (work) => thrownBy(work).message;
  expect(messageOf(() => Plug('x')(Files.prototype, 'opne'))).toContain('cannot be used on opne');
  expect(messageOf(() => Plug('x')(Files, 'name'))).toContain('not static');
  expect(messageOf(() => Plug('x')(Files.prototype, 'open'))).toContain('the method is already marked');
  expect(messageOf(() => Plug('x', { lifetime: 'scoped' })(Files.prototype, 'open'))).toContain(
    `"lifetime" must be on the method's class`,
  );
});

test('leaves out the methods of a class that is disabled or broken', async () => {
  const disabled = await start({ modules: [files()], disabled: ['files'], strict: true });
  expect(disabled.plugs()).toEqual([]);
  const broken = await start({ modules: [files({ inject: ['absent'] })] });
  expect(faultsOf(broken)).toEqual(['MISSING_DEPENDENCY files', 'DEPENDENCY_REJECTED files.open']);
});

test("binds a method to a test's fake of its class, and never to a subclass", async () => {
  const Files = files();
  const faked = await start({ modules: [Files], provide: [value(Files, { open: () => 'fake' })] });
  expect(faked.resolve('command')()).toBe('fake');

  const Sub = Service({ id: 'sub' })(
    class extends Files {
      open = () => 'sub';
    },
  );
  const both = await start({ modules: [Files, Sub] });
  expect(both.resolveAll('command').map((command) => command())).toEqual(['real', 'sub']);
});

const source = (answer, names = ['open']) => `import { Plug, Service } from 'plugwell/decorators';
  export class Files { open() { return '${answer}'; } close() {} }
  Service()(Files);
  for (const name of ${JSON.stringify(names)}) Plug('command')(Files.prototype, name);`;

test('follows methods through a reload and a removal', async () => {
  const app = project({ 'plugins/files.js': source('old') });
  const container = await start({ root: app.root, paths: ['plugins'], reloadable: true });
  app.write({ 'plugins/files.js': source('newer', ['open', 'close']) });
  expect(await container.reload()).toMatchObject({ added: ['plugins/files#Files.close'] });
  expect(container.resolve('command', { id: 'plugins/files#Files.open' })()).toBe('newer');
  await container.remove('plugins/files#Files');
  expect([container.plugs(), faultsOf(container)]).toEqual([[], []]);
});

test("gives a package's catalog format 2 only for methods, and lists them under the package's name", async () => {
  const manifest = { name: 'kit', version: '2.0.0', type: 'module', plugwell: { catalog: 'catalog.json' } };
  const kit = project(
    { 'package.json': manifest, 'plain.js': source('kit', []), 'files.js': source('kit') },
    { name: 'kit' },
  );
  const build = async (file) => {
    await warmPlugwell(kit, 'build', file, '--out', 'catalog.json');
    return JSON.parse(readFileSync(kit.at('catalog.json'), 'utf8')).format;
  };
  expect(await build('plain.js')).toBe(1);
  expect(await build('files.js')).toBe(2);

  const app = project({ 'package.json': { name: 'app', dependencies: { kit: '*' } } });
  app.link('node_modules/kit', kit.root);
  const container = await start({ root: app.root, packages: ['kit'], lazy: true });
  expect(container.plugs()).toMatchObject([
    { id: 'kit/files#Files.open', state: 'listed', version: '2.0.0' },
  ]);
  expect((await container.resolveAsync('command'))()).toBe('kit');
  expect(container.diagnostics).toEqual([]);
});

test('lists 1,000 methods with no import, and imports one file for a call', async () => {
  const many = `import { Plug, Service } from 'plugwell/decorators';
    export class Many {}
    for (let at = 0; at < 100; at++) {
      Many.prototype['m' + at] = () => at;
      Plug('command')(Many.prototype, 'm' + at);
    }
    Service()(Many);`;
  const app = project(Object.fromEntries(Array.from({ length: 10 }, (_, at) => [`plugins/f${at}.js`, many])));
  const container = await start({ root: app.root, paths: ['plugins'], lazy: true });
  const imported = () =>
    new Set(container.plugs('command').flatMap((each) => (each.state === 'listed' ? [] : each.file)));
  expect([container.plugs('command').length, imported()]).toEqual([1000, new Set()]);
  expect((await container.resolveAsync('command', { id: 'plugins/f7#Many.m42' }))()).toBe(42);
  expect(imported()).toEqual(new Set(['plugins/f7.js']));
});

test('lets the class win over a catalog whose methods are out of date', async () => {
  const app = project({
    'plugins/files.js': source('built', ['close']),
    'edited.js': source('edited', ['open']),
  });
  await warmPlugwell(app, 'build', 'plugins');
  const { default: built } = await import(app.at('plugwell.catalog.mjs'));
  const catalog = { ...built, imports: { 'plugins/files.js': () => import(app.at('edited.js')) } };
  const container = await start({ catalog, lazy: true });
  expect((await container.resolveAllAsync('command')).map((command) => command())).toEqual(['edited']);
  expect(faultsOf(container).toSorted()).toEqual([
    'STALE_CATALOG plugins/files#Files.close',
    'STALE_CATALOG plugins/files#Files.open',
  ]);
});

test('adds and removes the methods of a class that is passed in modules', async () => {
  const container = await start({ modules: [] });
  expect((await container.add({ modules: [files()] })).added).toEqual(['files', 'files.open']);
  await container.remove('files.open');
  expect([container.plugs(), faultsOf(container)]).toEqual([[], []]);
});
