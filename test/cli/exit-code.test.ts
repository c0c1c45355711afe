import { spawnSync } from 'node:child_process';
import { existsSync, lstatSync, readFileSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { plainEnvironment } from '../support/environment.js';
import { checkout, project } from '../support/project.js';
import { plugwell, warmPlugwell } from './command.js';

const plug = (rest = '') => `import { Plug } from 'plugwell';\nexport default Plug('x')(class {});\n${rest}`;

const inShell = (app, line) =>
  spawnSync('sh', ['-c', line], {
    cwd: app.root,
    encoding: 'utf8',
    env: { ...plainEnvironment(), NODE: process.execPath, CLI: `${checkout}/dist/cli.js` },
  });

test.each([
  [
    'leaves a promise rejected',
    `Promise.reject(new Error('no config'));`,
    /no config\.\n {2}at .*plugins\/a\.js:3/,
  ],
  ['throws from a timer', `setTimeout(() => { throw new Error('no config'); }, 20);`, /no config/],
  ['exits from a timer', `setTimeout(() => process.exit(0), 20);`, /ended the process/],
])('check fails a plug that %s, as that would end the host', async (_, code, message) => {
  const { code: exitCode, stderr } = await plugwell(
    project({ 'plugins/a.js': plug(code) }),
    'check',
    'plugins',
  );
  expect([exitCode, stderr]).toEqual([1, expect.stringMatching(message)]);
});

test('check passes a plug that keeps a harmless timer', async () => {
  const app = project({ 'plugins/a.js': plug('setInterval(() => {}, 10);') });
  expect(await plugwell(app, 'check', 'plugins')).toMatchObject({ code: 0 });
});

test.skipIf(!existsSync('/dev/full'))(
  'the command fails when its output is lost, in whole or in part',
  () => {
    const app = project(Object.fromEntries([1, 2, 3, 4].map((each) => [`plugins/${each}.js`, plug()])));
    for (const line of [
      '"$NODE" "$CLI" list plugins > /dev/full',
      'trap "" XFSZ; ulimit -f 1; "$NODE" "$CLI" list --json plugins > out.json',
    ]) {
      const { status, stderr } = inShell(app, line);
      expect([status, stderr]).toEqual([1, expect.stringContaining('The output could not be written')]);
    }
  },
);

test.skipIf(process.platform === 'win32')(
  'a graph that cannot be written whole leaves the old file as it was',
  () => {
    const app = project({ 'plugins/a.js': plug(), 'out/graph.html': 'old' });
    const { status } = inShell(
      app,
      'trap "" XFSZ; ulimit -f 1; "$NODE" "$CLI" graph plugins --out out/graph.html',
    );
    expect(status).not.toBe(0);
    expect(readdirSync(app.at('out'))).toEqual(['graph.html']);
    expect(readFileSync(app.at('out/graph.html'), 'utf8')).toBe('old');
  },
);

test('a graph is written through a link', async () => {
  const app = project({ 'plugins/a.js': plug(), 'real.dot': 'old' });
  app.link('link.dot', app.at('real.dot'));
  await warmPlugwell(app, 'graph', 'plugins', '--out', 'link.dot');
  expect(lstatSync(app.at('link.dot')).isSymbolicLink()).toBe(true);
  expect(readFileSync(app.at('real.dot'), 'utf8')).toMatch(/^digraph/);
});
