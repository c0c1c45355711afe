import { existsSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { plugPackage, registry, under } from '../packages/fixtures.js';
import { checkout, project } from '../support/project.js';
import { plugwell } from './command.js';
import { plug, report } from './fixtures.js';

test("installs into the config's folder, upgrades and uninstalls", async () => {
  const app = project({
    'plugwell.config.json': { paths: ['src/*.plug.js', 'one.js', 'vendor/csv', 'plugins'] },
    ...under('vendor/csv', plugPackage('local')),
  });
  await (await registry(app)).publish(plugPackage('csv', '1.0.0'), plugPackage('csv', '2.0.0'));

  expect(await plugwell(app, 'install', 'csv@1')).toEqual({
    code: 0,
    stdout: 'Installed csv 1.0.0 in plugins.\n',
    stderr: '',
  });
  const directory = app.at('plugins');
  expect(await report(app, 'install', 'csv')).toEqual({
    code: 0,
    format: 1,
    name: 'csv',
    version: '2.0.0',
    replaced: '1.0.0',
    directory,
  });
  expect((await report(app, 'why', 'csv')).plugs).toMatchObject([{ version: '2.0.0' }]);
  expect(await report(app, 'uninstall', 'csv')).toEqual({
    code: 0,
    format: 1,
    name: 'csv',
    version: '2.0.0',
    directory,
  });
  expect(existsSync(app.at('plugins/csv'))).toBe(false);

  for (const verb of ['install', 'uninstall']) {
    const { code, stderr } = await plugwell(app, verb, 'absent', '--directory', 'other');
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^error: "absent" could not be .*other/)]);
    expect(stderr).not.toMatch(/^\s+at /m);
  }
});

const plugPackageWith = (key, more = {}) =>
  project({
    'package.json': { name: 'csv', type: 'module', plugwell: key, ...more },
    'lib/a.js': plug('CSV'),
  });

test.each([['./lib/a.js'], [{ entry: './lib/a.js' }], [{ entry: './lib/a.js', catalog: './c.json' }]])(
  'in a plug package with the key %j, the command takes the entry and a host finds no config',
  async (key) => {
    const app = plugPackageWith(key);
    expect((await report(app, 'list')).plugs).toMatchObject([{ file: 'lib/a.js' }]);
    const host = `import { discover } from 'plugwell';
      console.log(JSON.stringify((await discover()).diagnostics.map((each) => each.code)));`;
    expect(await app.host(host)).toEqual(['NO_MATCH']);
  },
);

test.each([
  [{ entry: './lib/a.js', catalog: './c.json' }, {}],
  [{ catalog: './c.json' }, { exports: './lib/a.js' }],
  [{ catalog: './c.json', paths: ['lib'] }, {}],
])('build writes the catalog of a package with the key %j, from any of its folders', async (key, more) => {
  const app = plugPackageWith(key, more);
  const { stdout } = await app.node([path.join(checkout, 'dist/cli.js'), 'build'], { cwd: app.at('lib') });
  expect(stdout).toContain('Wrote ../c.json');
  const host = project();
  host.link('vendor/csv', app.root);
  expect((await report(host, 'list', 'vendor')).plugs).toMatchObject([{ displayName: 'CSV', leftOut: null }]);
});

test('names an entry that is not built yet', async () => {
  expect(await plugwell(plugPackageWith('./dist/a.js'), 'check')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('names the entry "./dist/a.js", which is no file'),
  });
});
