import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkout, project } from '../support/project.js';
import { plugwell, warmPlugwell } from './command.js';

const plug = `import { PlugDisplayName } from 'plugwell'; export default PlugDisplayName('A')(class {});`;

test('explains itself and each verb', async () => {
  const app = project();
  expect(await plugwell(app, '--help')).toMatchObject({ code: 0, stdout: expect.stringContaining('build') });
  const { code, stdout } = await plugwell(app, 'build', '--help');
  expect(code).toBe(0);
  expect(stdout).toMatch(/--out[^]*--check[^]*Exit codes/);
});

test.each([
  'init',
  'list',
  'check',
  'why',
  'graph',
  'install',
  'uninstall',
  'contracts',
  'contracts snapshot',
  'contracts check',
])('%s --help gives its exit codes', async (verb) => {
  const { code, stdout } = await warmPlugwell(project(), ...verb.split(' '), '--help');
  expect([code, stdout]).toEqual([0, expect.stringMatching(`^Usage: plugwell ${verb}[^]*Exit codes`)]);
});

test.each([
  [['check', 'plugin'], /"plugin" matches nothing/],
  [['why'], /missing required argument/],
  [['graph', 'plugins', '--format', 'svg'], /Allowed choices are mermaid, dot, html/],
  [['graph', 'plugins', '--out', 'main.js'], /does not tell the format/],
  [['graph', 'plugins', '--out', 'main.js/plugs.html'], /could not be written/],
  [['uninstall', 'csv'], /pass --directory/],
  [['biuld'], /Did you mean build/],
  [['build', '--chek'], /Did you mean --check/],
  [['build'], /No source of plugs is named/],
  [['build', 'plugin'], /"plugin" matches nothing/],
  [['build', 'plugins', '--out', 'catalog.txt'], /ends in one of \.ts/],
  [['build', 'plugins', '--out', 'main.js'], /main\.js was not written by "plugwell build"/],
  [['build', 'plugins', '--out', 'package.json'], /package\.json was not written by/],
  [['build', 'plugins', '--out', 'main.js/catalog.js'], /could not be written/],
])(
  'answers the mistake %j with exit code 2 and no stack trace, and changes nothing',
  async (args, message) => {
    const app = project({ 'plugins/a.js': plug, 'main.js': 'mine' });
    const before = readdirSync(app.root);
    const { code, stdout, stderr } = await warmPlugwell(app, ...args);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect([code, stdout]).toEqual([2, '']);
    expect([readdirSync(app.root), readFileSync(app.at('main.js'), 'utf8')]).toEqual([before, 'mine']);
  },
);

test('names a misspelt option of the config file', async () => {
  const { code, stderr } = await plugwell(project({ 'plugwell.config.json': { path: [] } }), 'build');
  expect(stderr).toMatch(/plugwell\.config\.json.*"path"/);
  expect(code).toBe(2);
});

test('exits though a plug left a timer running, and keeps what plugs print off stdout', async () => {
  const app = project({ 'plugins/a.js': `${plug} setInterval(() => {}, 1000); console.log('noise');` });
  expect(await plugwell(app, 'build', 'plugins')).toEqual({
    code: 0,
    stdout: 'Wrote plugwell.catalog.mjs, with the plugs and services of 1 file.\n',
    stderr: 'noise\n',
  });
});

test.each([
  ['process.exit(0);', /ended the process/],
  [`setTimeout(() => { throw new Error('\\x1b[2Jlate'); }); await new Promise(() => {});`, /\\u001b\[2Jlate/],
])('fails when a plug runs %s', async (source, message) => {
  const { code, stderr } = await plugwell(project({ 'plugins/a.js': source }), 'build', 'plugins');
  expect(stderr).toMatch(message);
  expect(stderr).not.toContain('\x1b');
  expect(code).toBe(1);
});

// util-linux's `script` runs a command on a real terminal.
test.runIf(process.platform === 'linux')(
  'shows colour and progress on a terminal, and neither in a pipe',
  () => {
    const app = project({ 'plugins/a.js': plug });
    const env = {
      PATH: process.env.PATH,
      TERM: 'xterm',
      NODE: process.execPath,
      CLI: `${checkout}/dist/cli.js`,
    };
    const command = '"$NODE" "$CLI" check plugins 2>&1';
    const output = (file, ...args) => execFileSync(file, args, { cwd: app.root, env, encoding: 'utf8' });
    const onTerminal = output('script', '-qec', command, '/dev/null');
    expect(onTerminal).toContain('Importing…');
    expect(onTerminal).toContain('\x1b[33mwarning:');
    expect(output('sh', '-c', command)).toMatch(/^warning: \[NOT_DESCRIBED\]/);
  },
);
