import { existsSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { project } from '../support/project.js';
import { plugwell, warmPlugwell } from './command.js';
import { hostileName, hostileNameShown, plug, report, reports } from './fixtures.js';

test('list shows names, descriptions, contracts, versions and files, and marks what was left out', async () => {
  const { code, stdout, stderr } = await plugwell(reports(), 'list');
  expect(stdout).toContain(
    'CSV 1.2.0\n  About CSV\n  id         plugins/csv\n  file       plugins/csv.js\n  contracts  reports.Exporter 1.0.0\n',
  );
  expect(stdout).toContain('Store (service, left out: MISSING_DEPENDENCY)');
  expect(stdout).toContain('Found 6 plugs and 2 services.');
  expect([code, stderr]).toEqual([0, 'warning: "plugwell check" explains 3 faults.\n']);
});

test('list --json keeps its documented shape', async () => {
  const { plugs, diagnostics, ...rest } = await report(reports(), 'list');
  expect(rest).toEqual({ code: 0, format: 1 });
  expect(plugs[0]).toEqual({
    id: 'plugins/csv',
    kind: 'plug',
    method: null,
    fallback: false,
    choices: [],
    displayName: 'CSV',
    description: 'About CSV',
    version: '1.2.0',
    file: 'plugins/csv.js',
    lifetime: 'singleton',
    contracts: [{ name: 'reports.Exporter', version: '1.0.0' }],
    leftOut: null,
    needs: [{ kind: 'one', name: 'Logger', later: false, hosted: false, ids: ['plugins/log'] }],
    neededBy: ['plugins/mail', 'plugins/menu'],
  });
  expect(diagnostics[0]).toEqual({
    code: 'IMPORT_FAILED',
    severity: 'error',
    message: expect.stringContaining('no licence'),
    file: 'plugins/broken.js',
    id: null,
  });
});

test('list shows a contract that a plug implements by its members alone', async () => {
  const app = project({
    'plugwell.config.js': `import { contract } from 'plugwell';
      export default { paths: ['plugins'], contracts: [contract('Runner', { members: ['run'] })] };`,
    'plugins/a.js': `import { Plug } from 'plugwell'; export default Plug()(class { run() {} });`,
  });
  expect((await report(app, 'list')).plugs[0].contracts).toEqual([{ name: 'Runner', version: null }]);
});

test('check exits with 1 on an error, and tells root causes first', async () => {
  const { code, errors, warnings, diagnostics } = await report(reports(), 'check');
  expect([code, errors, warnings]).toEqual([1, 3, 0]);
  expect(diagnostics.map((each) => each.code).join(' ')).toBe(
    'IMPORT_FAILED MISSING_DEPENDENCY DISABLED DEPENDENCY_REJECTED',
  );
  expect(diagnostics[1].message).toMatch(/provides Database in code.*"provide" in plugwell\.config\.ts/);
});

test('check warns of a marked plug with no display name or description, and still passes', async () => {
  const app = project({
    'plugins/a.js': `import { Plug, PlugDisplayName, Service } from 'plugwell';
      export const Bare = Plug()(class Bare {});
      export const Named = PlugDisplayName('Named')(class Named {});
      export const Helper = Service()(class {});`,
  });
  const { code, stdout } = await warmPlugwell(app, 'check', 'plugins');
  expect(stdout).toMatch(/"Bare" has no display name and no description[^]*"Named" has no description/);
  expect([code, stdout.split('\n').at(-2)]).toEqual([
    0,
    'Checked 2 plugs and 1 service: 0 errors, 2 warnings.',
  ]);
});

test.each(['lazy: true, watch: true, strict: true', 'adapter: tsyringeAdapter(container), lazy: true'])(
  'check imports everything, builds nothing and ends under a config with %s',
  async (options) => {
    const app = project(
      {
        'plugwell.config.js': `import { factory } from 'plugwell';
          import { tsyringeAdapter } from 'plugwell/tsyringe';
          import { container } from 'tsyringe';
          container.register('clock', { useFactory: () => process.exit(8) });
          export default { paths: ['plugins'], provide: [factory('db', () => process.exit(7))], ${options} };`,
        'plugins/a.js': plug(
          'A',
          `Plug([], { inject: ['db'] })`,
          `console.log('ran'); setInterval(() => {}, 99);`,
        ),
        'plugins/b.js': plug('B', `Plug([], { inject: ['clock'] })`),
      },
      { packages: ['tsyringe'] },
    );
    const { code, stdout, stderr } = await plugwell(app, 'check');
    const errors = options.includes('adapter') ? 0 : 1;
    expect(stdout).toContain(`Checked 2 plugs and 0 services: ${errors} error`);
    const cacheDir = app.at('node_modules/.cache/plugwell');
    const cached = existsSync(cacheDir) ? readdirSync(cacheDir) : [];
    // Only what is reloadable is compiled, and no lazy catalog is made.
    expect([code, stderr, cached]).toEqual([errors, 'ran\n', options.includes('watch') ? ['compiled'] : []]);
  },
);

test('why tells where it looked, what a plug needs and who needs it', async () => {
  const app = reports();
  const { code, stdout } = await warmPlugwell(app, 'why', 'plugins/csv');
  expect(stdout).toContain(`Searched ${app.at('plugins')}\nplugins/csv.js: took `);
  expect(stdout).toContain(
    '  needs      Logger: plugins/log\n  needed by  plugins/mail\n             plugins/menu\n',
  );
  expect(code).toBe(0);
});

test.each([
  ['plugins/store.js', /Database: missing\n +needed by +plugins\/monthly \(left out\)\nerror: \[MISSING_DEP/],
  ['plugins/broken#Broken', /IMPORT_FAILED.*no licence/],
  ['plugins/drafts/pdf.js', /plugins\/drafts: passed over, as it is in "ignore"/],
  ['plugins/xml', /it is disabled/],
  ['plugins/kept.js', /NOT_EXPORTED.*Kept/],
  ['other.js', /other\.js: no search took this file/],
  ['csv', /neither the id of a plug nor a file\.\nDid you mean "plugins\/csv"\?/],
  ['plugins/csv#Wrong', /Did you mean "plugins\/csv"\?/],
])('why explains that %s was not taken', async (subject, explanation) => {
  const app = reports({
    'other.js': plug('Other'),
    'plugins/kept.js': `import { Plug } from 'plugwell'; class Kept {} Plug()(Kept);`,
  });
  expect(await warmPlugwell(app, 'why', subject)).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(explanation),
  });
});

test('why --json shows both plugs that claim one id', async () => {
  const twin = plug('Twin', `Plug([], { id: 'twin' })`);
  const app = project({ 'plugins/a.js': twin, 'plugins/b.js': twin });
  expect(await report(app, 'why', 'twin', 'plugins')).toMatchObject({
    code: 1,
    searched: [app.at('plugins')],
    notes: [expect.stringContaining('a.js: took'), expect.stringContaining('b.js: took')],
    plugs: [{ file: 'plugins/a.js', leftOut: null }, { leftOut: { code: 'DUPLICATE_ID' } }],
    diagnostics: [],
  });
});

test('a name with markup or escapes stays text in every report', async () => {
  const app = project({ 'plugins/a.js': plug(hostileName, `Plug([], { inject: ['x'] })`) });
  for (const verb of [['list'], ['check'], ['why', 'plugins/a'], ['list', '--json']]) {
    const { stdout, stderr } = await warmPlugwell(app, ...verb, 'plugins');
    expect((stdout + stderr).replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
    if (verb.includes('--json')) expect(JSON.parse(stdout).plugs[0].displayName).toBe(hostileName);
    else expect(stdout).toContain(verb[0] === 'check' ? '\\u001b[2J\\u009b' : hostileNameShown);
  }
});
