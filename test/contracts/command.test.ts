import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { plugwell } from '../cli/command.js';
import { contracts, host, imports, tsconfig, verdictsOn } from './host.js';

const snapshot = 'plugwell.contracts.json';
const stored = (app, file = snapshot) => readFileSync(app.at(file), 'utf8');
const exporter = (members, version = '1.0.0') => ({
  'contracts.ts': `${imports}export const E = contract<{ ${members} }>('app.E', { version: '${version}' });`,
});

test('a break fails check and is kept out of the snapshot, until the version says so', async () => {
  const app = host(exporter('a(): string'));
  await contracts(app, 'snapshot');
  const first = stored(app);
  expect(await contracts(app, 'check')).toMatchObject({ code: 0, stderr: '' });

  app.write(exporter('a(): number'));
  const failed = await plugwell(app, 'contracts', 'check');
  expect([failed.code, failed.stdout]).toEqual([
    1,
    expect.stringMatching(/contracts\.ts:2: app\.E.*\n.*a\(\) changed/),
  ]);
  expect([(await contracts(app, 'snapshot')).code, stored(app)]).toEqual([1, first]);

  app.write(exporter('a(): number', '2.0.0'));
  expect(await contracts(app, 'check')).toMatchObject({
    code: 0,
    stderr: expect.stringMatching('out of date'),
  });
  expect(JSON.parse((await contracts(app, 'snapshot', '--json')).stdout)).toMatchObject({
    format: 1,
    written: true,
    contracts: [{ status: 'announced', version: '2.0.0', recordedVersion: '1.0.0' }],
  });
  expect(stored(app)).toMatch('a(): number');
});

test('--force records a break, in the file that --file names', async () => {
  const app = host(exporter('a: 1'));
  await contracts(app, 'snapshot', '--file', 'api/c.json');
  app.write(exporter('a: 2'));
  expect((await contracts(app, 'snapshot', '--file', 'api/c.json', '--force')).code).toBe(0);
  expect([stored(app, 'api/c.json'), existsSync(app.at(snapshot))]).toEqual([
    expect.stringMatching('a: 2'),
    false,
  ]);
});

test('the same types give the same bytes, from another folder, file, quoting and line end', async () => {
  const source = `${imports}interface C {\n  a: 'x';\n  b: [1, 2];\n}\ncontract<C>('c');\n`;
  const one = host({ 'a.ts': source });
  const other = host(
    { 'src/b.ts': `\uFEFF${source.replaceAll("'", '"').replaceAll('\n', ' // Why\r\n')}` },
    { name: 'é [1]' },
  );
  await Promise.all([contracts(one, 'snapshot'), contracts(other, 'snapshot')]);
  expect(stored(other)).toBe(stored(one));

  one.write({ [snapshot]: `\uFEFF${stored(one).replaceAll('\n', '\r\n')}` });
  expect(await contracts(one, 'check')).toMatchObject({ code: 0, stderr: '' });
});

test('finds a contract however it is imported, passes over a namesake, and runs no code', async () => {
  const verdicts = await verdictsOn({
    'tsconfig.json': {
      compilerOptions: { ...tsconfig.compilerOptions, strict: false, paths: { '@/*': ['./*'] } },
    },
    'again.ts': "export { contract as token } from 'plugwell'; export const version = '1.0.0';",
    'a.ts': `
      import * as plugwell from 'plugwell';
      import { token, version } from '@/again.js';
      const contract = (id: string) => id;
      const area = 'app';
      contract('namesake');
      token<{ a(): string«¦ | null» }>(\`\${area}.Renamed\`, { version });
      const B: plugwell.Contract<{ b: «1¦2» }> = plugwell.contract('app.Inferred');
      throw new Error('It ran');`,
  });
  expect(Object.values(verdicts)).toMatchObject([
    { id: 'app.Inferred', breaks: [{ member: 'b' }] },
    {
      id: 'app.Renamed',
      version: '1.0.0',
      breaks: [{ member: 'a()', problem: expect.stringMatching('null') }],
    },
  ]);
});

test('reads only the paths that are given, and follows the references of a tsconfig', async () => {
  const app = host({
    'tsconfig.json': { files: [], references: [{ path: 'host' }] },
    'host/tsconfig.json': tsconfig,
    'host/a.ts': `${imports}contract('host.A');`,
    'test/b.ts': `${imports}contract('test.B');`,
  });
  const ids = async (...paths) => {
    await contracts(app, 'snapshot', '--force', ...paths);
    return JSON.parse(stored(app)).contracts.map(({ id }) => id);
  };
  expect([await ids(), await ids('test')]).toEqual([['host.A'], ['test.B']]);
});

test('shows terminal escapes in an id or a member as text', async () => {
  const source = (type) => ({ 'a.ts': `${imports}contract<{ '\\x1b[2J': ${type} }>('\\x1b[31m');` });
  const app = host(source(1));
  await contracts(app, 'snapshot');
  app.write(source(2));
  const { stdout } = await contracts(app, 'check');
  expect(stdout).toMatch(/\\u001b\[31m.*\n.*\\u001b\[2J changed/);
  expect(stdout).not.toContain('\x1b');
});

test.each([
  ['no contract', { 'contracts.ts': 'export {};' }, /No call of contract\(\)/],
  ['a syntax error', { 'a.ts': '\ninterface {' }, /a\.ts:2: .*\n.*Fix/],
  ['an unknown type', exporter('a: Absent'), /contracts\.ts:2: the compiler cannot find Absent/],
  [
    'a broken import',
    { 'a.ts': `${imports}import type { X } from './x.js'; contract<X>('x');` },
    /cannot find X/,
  ],
  [
    'a computed id',
    { 'a.ts': `${imports}contract(String(1));` },
    /a\.ts:2: .*id cannot be read without running/,
  ],
  ['a wrong version', exporter('', 'one'), /version must be/],
  ['one id twice', { 'a.ts': `${imports}contract('app.E');` }, /a\.ts:2 and contracts\.ts:2 make different/],
  ['a broken tsconfig', { 'tsconfig.json': '{ "a": ' }, /tsconfig\.json cannot be read/],
  ['a cut-off snapshot', { [snapshot]: '{ "format": 1, "con' }, /is damaged.*\n.*Restore it/],
  ['another file as the snapshot', { [snapshot]: '{}' }, /is no snapshot/],
  ['a later format', { [snapshot]: '{ "format": 2 }' }, /has format 2.*\n.*Upgrade/],
])('refuses %s with exit code 2, and writes nothing', async (_, files, message) => {
  const app = host({ ...exporter('a: 1'), ...files });
  const { code, stdout, stderr } = await contracts(app, 'snapshot');
  expect([code, stdout, stderr]).toEqual([2, '', expect.stringMatching(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(existsSync(app.at(snapshot)) ? stored(app) : undefined).toBe(files[snapshot]);
});

test('check does not pass without a snapshot', async () => {
  expect(await contracts(host(exporter('a: 1')), 'check')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/does not exist\.\n.*contracts snapshot/),
  });
});

// Never take this snapshot again: it stands for those that users have committed.
test('opens a snapshot of format 1', async () => {
  const fixture = (file) => readFileSync(new URL(`format-1/${file}`, import.meta.url), 'utf8');
  const app = host({ [snapshot]: fixture(snapshot), 'contracts.ts': fixture('contracts.ts') });
  const breaks = async () =>
    JSON.parse((await contracts(app, 'check', '--json')).stdout).contracts.map((each) => each.breaks);
  expect(await breaks()).toEqual([[], []]);

  app.write({ 'contracts.ts': fixture('contracts.ts').replace('cells: T[]', 'cells: T') });
  expect(await breaks()).toMatchObject([[], [{ member: 'render(rows)[].cells' }]]);
});
