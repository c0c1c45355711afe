import { cpSync, existsSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { expect, test } from 'vitest';
import { typeErrors } from '../docs/type-check.js';
import { project } from '../support/project.js';
import { plugwell, warmPlugwell } from './command.js';

const read = (app, file) => readFileSync(app.at(file), 'utf8');
const named = (name, options = '{}') => `import { Plug, PlugDisplayName } from 'plugwell';
  export default PlugDisplayName(${JSON.stringify(name)})(Plug([], ${options})(class {}));`;
const listing = (catalog) => `import { discover } from 'plugwell';
  import catalog from '${catalog}';
  const container = await discover({ catalog, strict: true });
  console.log(JSON.stringify([container.plugs().map((each) => [each.file, each.displayName]), container.diagnostics]));`;

test('--check writes nothing, and passes only while the catalog is up to date', async () => {
  const app = project({ 'plugwell.config.json': { paths: ['plugins'] }, 'plugins/a.js': named('A') });
  const check = () => plugwell(app, 'build', '--check');
  expect(await check()).toMatchObject({ code: 1, stderr: expect.stringContaining('does not exist') });
  await plugwell(app, 'build');
  const built = read(app, 'plugwell.catalog.mjs').replaceAll('\n', '\r\n');
  app.write({ 'plugwell.catalog.mjs': built, 'plugins/no-plug.js': 'export const one = 1;' });
  expect(await check()).toMatchObject({ code: 0, stdout: 'plugwell.catalog.mjs is up to date.\n' });
  app.write({ 'plugins/a.js': named('B') });
  expect(await check()).toMatchObject({ code: 1, stderr: expect.stringContaining('is out of date') });
  expect(read(app, 'plugwell.catalog.mjs')).toBe(built);
});

test('--check passes a catalog that lacks only the schemas of settings, and a build adds them', async () => {
  const plug = `import { z } from 'zod'; ${named('A', '{ settings: z.object({}) }')}`;
  const app = project({ 'plugins/a.js': plug }, { packages: ['zod'] });
  const build = (...more) => plugwell(app, 'build', 'plugins', '--out', 'catalog.json', ...more);
  await build();
  const built = read(app, 'catalog.json');
  const older = JSON.parse(built, (key, value) => (key === 'settingsSchema' ? undefined : value));
  app.write({ 'catalog.json': `${JSON.stringify(older, undefined, 2)}\n` });
  expect((await build('--check')).code).toBe(0);
  expect((await build()).stdout).toContain('Wrote');
  expect(read(app, 'catalog.json')).toBe(built);
});

test('keeps the earlier catalog when a file fails to import, and names each such file', async () => {
  const app = project({ 'plugins/a.js': named('A') });
  await plugwell(app, 'build', 'plugins');
  const before = [read(app, 'plugwell.catalog.mjs'), readdirSync(app.root)];
  app.write({
    'plugins/a.js': named('B'),
    'plugins/b.js': `throw new Error('no');`,
    'plugins/c.ts': 'let = ;',
  });
  const { code, stderr } = await plugwell(app, 'build', 'plugins');
  expect(stderr).toMatch(/IMPORT_FAILED\] plugins\/b\.js[^]*IMPORT_FAILED\] plugins\/c\.ts/);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(code).toBe(1);
  expect([read(app, 'plugwell.catalog.mjs'), readdirSync(app.root)]).toEqual(before);
});

test("writes the same bytes wherever the app and its packages lie, and still finds a package's tokens", async () => {
  const [flat, linked] = ['node_modules/kit', 'node_modules/.pnpm/kit@1.0.0/node_modules/kit'].map(
    (kit, at) =>
      project(
        {
          [`${kit}/package.json`]: { name: 'kit', type: 'module', exports: './index.js' },
          [`${kit}/index.js`]: 'export class Base {} export class Clock {}',
          'plugins/a.js': `import { Plug } from 'plugwell'; import { Base, Clock } from 'kit';
          export default Plug([], { inject: [Clock] })(class A extends Base { constructor(now) { super(); this.now = now; } });`,
        },
        { name: `app ${at}` },
      ),
  );
  linked.link('node_modules/kit', linked.at('node_modules/.pnpm/kit@1.0.0/node_modules/kit'));
  await warmPlugwell(flat, 'build', 'plugins', '--out', 'made/catalog.js');
  await warmPlugwell(linked, 'build', linked.at('plugins'), '--out', linked.at('made/catalog.js'));
  expect(read(linked, 'made/catalog.js')).toBe(read(flat, 'made/catalog.js'));
  expect(read(linked, 'made/catalog.js')).not.toContain('node_modules');

  for (const folder of ['plugins', 'made']) {
    cpSync(linked.at(folder), linked.at('moved', folder), { recursive: true });
    linked.remove(folder);
  }
  const result = await linked.host(`import { discover, value } from 'plugwell';
    import { Base, Clock } from 'kit';
    import catalog from './moved/made/catalog.js';
    const container = await discover({ catalog, lazy: true, provide: [value(Clock, 12)] });
    console.log(JSON.stringify([await container.resolveAllAsync(Base), container.diagnostics]));`);
  expect(result).toEqual([[{ now: 12 }], []]);
});

test('keeps plug text and odd file names as text, and leaves its own file out', async () => {
  const text = '"\'`${process.exit(3)}` */ </script> \\ \n\u2028\u202e\x1b[2J $& é';
  const file = 'plugins/it\'s "a" `${b}` é;.js';
  const app = project({ [file]: named(text), 'plugins/z.js': named('Z', '{ metadata: { run() {} } }') });
  const build = (...more) => plugwell(app, 'build', 'plugins', '--out', 'plugins/all.js', ...more);
  expect((await build()).stdout).toContain('plugins/z.js is imported at start-up');
  for (const raw of ['</script', '\u2028', '\u202e', '\x1b'])
    expect(read(app, 'plugins/all.js')).not.toContain(raw);
  const plugs = [
    [file, text],
    ['plugins/z.js', 'Z'],
  ];
  expect(await app.host(listing('./plugins/all.js'))).toEqual([plugs, []]);

  app.write({ 'plugins/all.js': `${read(app, 'plugins/all.js')}<<<<<<< a merge` });
  expect((await build()).code).toBe(0);
  renameSync(app.at(file), app.at('plugins/c#.js'));
  expect(await build()).toMatchObject({ code: 1, stderr: expect.stringMatching(/c#\.js: .*Rename it/) });
});

test('writes TypeScript that type-checks, JavaScript with the real extensions, or JSON alone', async () => {
  const app = project({
    'plugins/a.ts': named('A'),
    'plugins/b.mts': named('B'),
    'plugins/c.js': named('C'),
  });
  const specifiers = (file) => read(app, file).match(/(?<=import\(")[^"]+/g);
  await warmPlugwell(app, 'build', 'plugins');
  expect(specifiers('plugwell.catalog.ts')).toEqual(['./plugins/a.js', './plugins/b.mjs', './plugins/c.js']);
  app.write({ 'main.ts': listing('./plugwell.catalog.js') });
  app.link('node_modules/@types', app.at('node_modules/plugwell/node_modules/@types'));
  expect(typeErrors(app.root, ['main.ts', 'plugwell.catalog.ts'])).toBe('');

  await warmPlugwell(app, 'build', 'plugins', '--out', 'out/x.mjs');
  expect(specifiers('out/x.mjs')).toEqual(['../plugins/a.ts', '../plugins/b.mts', '../plugins/c.js']);
  await warmPlugwell(app, 'build', 'plugins', '--out', 'x.json');
  const { format, files } = (await import(app.at('out/x.mjs'))).default;
  expect(JSON.parse(read(app, 'x.json'))).toEqual({ format, files });
});

test.each(['js', 'ts'])('follows the conventions of a plugwell.config.%s', async (extension) => {
  const app = project({
    [`shape.${extension}`]: 'export class Shape {}',
    [`plugins/a.${extension}`]: `import { Shape } from '../shape.js';
      export class Circle extends Shape {} export class CsvJob {} export class Other {}`,
    [`plugwell.config.${extension}`]: `import { contract } from 'plugwell'; import { Shape } from './shape.js';
      export default { paths: ['plugins'], conventions: [
        { contract: Shape }, { contract: contract('Job'), match: (cls) => cls.name.endsWith('Job') }] };`,
    'plugwell.catalog.json': '',
  });
  expect(await warmPlugwell(app, 'build')).toMatchObject({ code: 0, stderr: '' });
  const [{ plugs }] = JSON.parse(read(app, 'plugwell.catalog.json')).files;
  expect(plugs.map((each) => each.className)).toEqual(['Circle', 'CsvJob']);
  expect(existsSync(app.at('plugwell.catalog.mjs'))).toBe(false);
});
