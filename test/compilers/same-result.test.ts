import { transformSync as swc } from '@swc/core';
import { transformSync as esbuild } from 'esbuild';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ask, installCopy, legacy, runVitest } from '../finding/fixtures.js';
import { project } from '../support/project.js';

const head = `import { Inject, Plug, PlugDescription, PlugDisplayName, Service, all, later, optional } from 'plugwell/decorators';
  import { Job, Logger } from '../contracts.js';`;

const sources = {
  contracts: `import { contract } from 'plugwell/decorators';
    export const Job = contract('Job', { members: ['run'] }), Logger = contract('Logger');`,
  'plugins/index': `export * from './csv.js';`,
  'plugins/log': `${head} @Service(Logger) export class Log { tag: string = 'log'; }`,
  'plugins/csv': `${head}
    @Plug(Job, { inject: [Logger, optional('absent')], order: 1 }) @PlugDisplayName('CSV')
    export class Csv {
      constructor(private readonly log: object, private readonly absent?: string) {}
      run() { return [this.log.tag, this.absent ?? 'none']; }
    }
    @Plug(Job, { order: 2 }) export class Tsv extends Csv {}`,
  'plugins/menu': `${head} import { Csv } from './csv.js';
    @PlugDescription('By its members') @PlugDisplayName('Menu')
    export default class Menu {
      @Inject(all(Logger)) logs!: object[];
      @Inject(later(() => Csv)) csv!: () => Csv;
      run() { return [this.logs.length, this.csv() instanceof Csv]; }
    }`,
  'typed/report': `${head} import { Log } from '../plugins/log.js';
    @Plug(Job) export class Report { constructor(private readonly log: Log) {} run() { return this.log.tag; } }`,
};

const survey = `async (discover, Job) => {
  const container = await discover({ paths: ['plugins', 'typed'], onDiagnostic() {} });
  const jobs = container.resolveAll(Job);
  return {
    plugs: container.plugs(Job).map(({ id, displayName }, at) => [id, displayName, jobs[at].run()]),
    faults: container.diagnostics.map(({ code, id, message }) => [code, id, /inject: \\[.*emitDecoratorMetadata/.test(message)]),
  };
}`;
const surveying = `(${survey})(discover, contract('Job', { members: ['run'] }))`;

const [menu, ...ordered] = [
  ['plugins/menu', 'Menu', [1, true]],
  ['plugins/csv#Csv', 'CSV', ['log', 'none']],
  ['plugins/csv#Tsv', 'Tsv', ['log', 'none']],
];
/** Only the plug that relies on type metadata may differ: it is wired, or refused with both cures. */
const expected = (hasMetadata) =>
  hasMetadata
    ? { plugs: [menu, ['typed/report#Report', 'Report', 'log'], ...ordered], faults: [] }
    : { plugs: [menu, ...ordered], faults: [['UNKNOWN_PARAMETER', 'typed/report#Report', true]] };

const tsc = (options) => (text) =>
  ts.transpileModule(text, { compilerOptions: { target: 'es2022', module: 'esnext', ...options } })
    .outputText;
const bySwc = (transform) => (text) =>
  swc(text, { jsc: { target: 'es2022', parser: { syntax: 'typescript', decorators: true }, transform } })
    .code;
const byEsbuild = (compilerOptions) => (text) =>
  esbuild(text, { loader: 'ts', target: 'es2022', tsconfigRaw: { compilerOptions } }).code;

const filesOf = (end, compile = (text) => text) =>
  Object.fromEntries(Object.entries(sources).map(([name, text]) => [`${name}.${end}`, compile(text)]));
const legacySources = { ...filesOf('ts'), 'tsconfig.json': { compilerOptions: legacy } };

test.each([
  ['tsc, legacy', true, () => filesOf('js', tsc(legacy))],
  [
    'tsc, legacy, CommonJS',
    true,
    () => ({ ...filesOf('js', tsc({ ...legacy, module: 'commonjs' })), 'package.json': {} }),
  ],
  ['tsc, standard', false, () => filesOf('js', tsc({}))],
  ['swc, legacy', true, () => filesOf('js', bySwc({ legacyDecorator: true, decoratorMetadata: true }))],
  ['swc, standard', false, () => filesOf('js', bySwc({ decoratorVersion: '2023-11' }))],
  ['esbuild, legacy', false, () => filesOf('js', byEsbuild(legacy))],
  ['esbuild, standard', false, () => filesOf('js', byEsbuild({}))],
  ['plugwell, legacy', true, () => legacySources],
  ['plugwell, standard', false, () => filesOf('ts')],
  ['tsx, legacy', false, () => legacySources, ['--import=tsx']],
  ['tsx, standard', false, () => filesOf('ts'), ['--import=tsx']],
])('gives the same plugs when compiled by %s', async (_, hasMetadata, files, flags = []) => {
  expect(await ask(project(files(), { packages: ['tsx'] }), surveying, { flags })).toEqual(
    expected(hasMetadata),
  );
});

test.each([
  ['legacy', true, legacySources],
  ['standard', false, filesOf('ts')],
])('gives the same plugs under vitest, %s', async (_, hasMetadata, files) => {
  const check = `import { expect, test } from 'vitest'; import { contract, discover } from 'plugwell';
    test('same', async () => expect(await ${surveying}).toEqual(${JSON.stringify(expected(hasMetadata))}));`;
  const app = project({ ...files, 'a.test.ts': check }, { packages: ['vitest'] });
  installCopy(app);
  const { stdout, stderr } = await runVitest(app);
  expect(stdout + stderr).toMatch(/Tests +1 passed \(1\)/);
});
