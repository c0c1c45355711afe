import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { checkout } from '../support/checkout.js';
import { nodeBinary } from './install.js';
import { reportsApp } from './reports-app.js';
import { installedProject } from './stack.js';

const packages = [
  'jest@30.5.2',
  'ts-jest@29.4.15',
  '@swc/jest@0.2.39',
  '@babel/core@7.29.21',
  '@babel/preset-typescript@7.29.17',
  '@babel/plugin-proposal-decorators@7.29.17',
  '@babel/plugin-transform-modules-commonjs@7.29.17',
  'typescript@5.9.3',
  '@types/jest@30.0.0',
  '@nestjs/common@11.2.14',
  '@nestjs/core@11.2.14',
];

const { exports } = JSON.parse(readFileSync(`${checkout}/package.json`, 'utf8'));
const entryPoints = Object.keys(exports).map((each) => each.replace('.', 'plugwell'));

/** What depends on the transform. */
const finding = `
  import { discover } from 'plugwell';
  import { Exporter } from './contracts';
  import { CsvExporter } from './plugins/csv';

  test.each([{ paths: ['plugins'] }, { paths: ['plugins/*.ts'], ignore: ['**/*.test.ts'] }, { paths: ['plugins'], lazy: true }])(
    'the imported class is the one found with %j', async (options) => {
      const container = await discover({ root: __dirname, strict: true, ...options });
      const exporter = await container.resolveAsync(Exporter);
      expect(exporter).toBeInstanceOf(CsvExporter);
      expect(exporter.render(['a', 'b'])).toBe('a,b');
      expect(await container.resolveAsync(CsvExporter)).toBe(exporter);
      expect(container.diagnostics).toStrictEqual([]);
      await container.dispose();
    });`;

const features = `
  const { writeFileSync } = require('node:fs');
  const { PlugError, contract, discover, value } = require('plugwell');
  const { isolate } = require('plugwell/isolation');
  const { Separator } = require('./plugins/separator');
  const root = __dirname;

  test.each(${JSON.stringify(entryPoints)})('%s loads', (name) => {
    expect(Object.keys(require(name))).not.toHaveLength(0);
  });

  test('the entry points share their classes', () => {
    expect(() => require('plugwell/decorators').contract(1)).toThrow(PlugError);
    expect(require('plugwell/decorators').Plug).toBe(require('plugwell').Plug);
  });

  test('a mocked module reaches a plug', async () => {
    jest.doMock('./mocked/clock.js', () => ({ hour: () => 25 }));
    const container = await discover({ root, paths: ['mocked/plug.js'], strict: true });
    expect(container.resolve('hour').read()).toBe(25);
  });

  test('an ES module that Jest cannot load is a plug too, as is one that imports an ESM-only package', async () => {
    const container = await discover({ root, paths: ['modern'], strict: true });
    expect(container.resolveAll('modern').map((each) => each.check())).toEqual([true, true]);
  });

  test('a lazy host imports no plug at start-up', async () => {
    const container = await discover({ root, paths: ['counted'], lazy: true, strict: true });
    expect([container.plugs().length, globalThis.imports]).toEqual([1, undefined]);
    await container.resolveAsync('counted');
    expect(globalThis.imports).toBe(1);
  });

  test('a broken plug is named, and has run once', async () => {
    const { diagnostics } = await discover({ root, paths: ['broken'], onDiagnostic() {} });
    expect(diagnostics).toMatchObject([{ code: 'IMPORT_FAILED', file: 'broken/throws.ts' }]);
    expect(globalThis.runs).toBe(1);
  });

  test('a plug reloads, and is wired by its parameter types', async () => {
    const save = (label) => writeFileSync(root + '/live/label.ts', \`
      import { Plug } from 'plugwell';
      import { Separator } from '../plugins/separator';
      @Plug('label') export class Label { label = '\${label}'; constructor(readonly separator: Separator) {} }\`);
    save('one');
    const provide = [value(Separator, new Separator())];
    const container = await discover({ root, paths: ['live'], provide, reloadable: true, strict: true });
    save('second');
    await container.reload('live/label#Label');
    expect(container.resolve('label')).toMatchObject({ label: 'second', separator: { text: ',' } });
  });

  test.each(['worker', 'process'])('a %s domain takes and gives a Map, and an error', async (mode) => {
    const domain = await isolate({ root, paths: ['remote'], mode, strict: true });
    const echo = await domain.resolve(contract('app.Echo'));
    const sent = { map: new Map([['a', new Set([1])]]), date: new Date(0), list: [1] };
    expect(await echo.echo(sent)).toEqual(sent);
    expect(await echo.apply(async (each) => each + 1)).toBe(2);
    await expect(echo.fail()).rejects.toThrow('refused');
    await expect(domain.resolve(contract('app.Absent'))).rejects.toBeInstanceOf(PlugError);
    await domain.dispose();
  }, 60000);`;

const featureFiles = {
  'features.test.js': features,
  'mocked/clock.js': 'exports.hour = () => 0;',
  'mocked/plug.js': `
    const { Plug } = require('plugwell');
    const clock = require('./clock.js');
    exports.Hour = Plug('hour')(class { read() { return clock.hour(); } });`,
  'modern/a.mjs': `
    import { Plug } from 'plugwell/decorators';
    export default Plug('modern')(class { check() { return import.meta.url.endsWith('a.mjs'); } });`,
  'modern/b.ts': `
    import { isDynamicPattern } from 'globby';
    import { Plug } from 'plugwell/decorators';
    @Plug('modern') export class B { check() { return isDynamicPattern('*'); } }`,
  'counted/plug.js': `
    globalThis.imports = (globalThis.imports ?? 0) + 1;
    exports.Counted = require('plugwell').Plug('counted')(class {});`,
  'broken/throws.ts': `(globalThis as any).runs = ((globalThis as any).runs ?? 0) + 1; throw new Error('broken'); export {};`,
  'live/tsconfig.json': { compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true } },
  'remote/echo.ts': `
    import { Plug, contract } from 'plugwell/decorators';
    @Plug(contract('app.Echo')) export class Echo {
      echo(value: unknown) { return value; }
      apply(work: (value: number) => unknown) { return work(1); }
      fail() { throw new Error('refused'); }
    }`,
};

const withSwc = {
  'jest.config.json': { transform: { '\\.ts$': '@swc/jest' } },
  '.swcrc': { jsc: { parser: { syntax: 'typescript', decorators: true }, target: 'es2022' } },
};

async function passingTests(files, { node = process.execPath, flags = [] } = {}) {
  const app = await installedProject(packages, { ...reportsApp(''), 'finding.test.ts': finding, ...files });
  const args = ['--runInBand', '--json', '--testTimeout=60000', `--cacheDirectory=${app.at('.cache')}`];
  const report = JSON.parse(await app.output(node, [...flags, 'node_modules/jest/bin/jest.js', ...args]));
  return report.numPassedTests;
}

describe('Jest', () => {
  test('with swc, every entry point and feature works', async () => {
    expect(await passingTests({ ...withSwc, ...featureFiles })).toBe(3 + entryPoints.length + 8);
  });

  test('with ts-jest, which also checks the types', async () => {
    const compilerOptions = {
      strict: true,
      target: 'es2022',
      module: 'commonjs',
      skipLibCheck: true,
      types: ['jest', 'node'],
    };
    const files = { 'jest.config.json': { preset: 'ts-jest' }, 'tsconfig.json': { compilerOptions } };
    expect(await passingTests(files)).toBe(3);
  });

  test('with Babel', async () => {
    const babel = {
      presets: ['@babel/preset-typescript'],
      plugins: [
        ['@babel/plugin-proposal-decorators', { version: '2023-11' }],
        '@babel/plugin-transform-modules-commonjs',
      ],
    };
    expect(await passingTests({ 'jest.config.json': {}, 'babel.config.json': babel })).toBe(3);
  });

  test.each([[[]], [['--experimental-vm-modules']]])('on Node 24 with the flags %j', async (flags) => {
    expect(await passingTests(withSwc, { node: await nodeBinary(24), flags })).toBe(3);
  });
});
