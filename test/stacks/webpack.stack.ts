import { renameSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { reportsApp } from './reports-app.js';
import { installedProject } from './stack.js';

const packages = ['webpack@5.114.1', 'swc-loader@0.2.7'];

const bundle = `
  const rule = { test: /\\.ts$/, loader: 'swc-loader', options: { jsc: { parser: { syntax: 'typescript', decorators: true }, target: 'es2022' } } };
  require('webpack')({
    mode: 'production',
    optimization: { minimize: false },
    target: 'node',
    entry: { scanning: './scanning.js', listed: './listed.js' },
    resolve: { extensionAlias: { '.js': ['.ts', '.js'] } },
    module: { rules: [rule] },
  }, (error, stats) => console.log(JSON.stringify(error?.message ?? stats.toJson('errors-warnings'))));`;

const scanning = `
  import { discover } from 'plugwell';
  import { isolate } from 'plugwell/isolation';
  import { Exporter } from './contracts.js';
  const root = process.cwd();
  const outcomeOf = async (starting) => {
    const host = await starting;
    const exporter = await (host.resolveAsync ?? host.resolve).call(host, Exporter);
    const outcome = [await exporter.render(['a', 'b']), ...host.diagnostics.map((each) => each.message)];
    await host.dispose();
    return outcome.join('\\n');
  };
  const hosts = {
    paths: () => discover({ root, paths: ['plugins'], strict: true }),
    globs: () => discover({ root, paths: ['plugins/*.ts'], strict: true }),
    lazy: () => discover({ root, paths: ['plugins'], lazy: true, strict: true }),
    domain: () => isolate({ root, paths: ['plugins'], strict: true }),
  };
  const outcomes = {};
  for (const [name, start] of Object.entries(hosts)) outcomes[name] = await outcomeOf(start()).catch((error) => error.message);
  console.log(JSON.stringify(outcomes));`;

const listed = `
  const { discover } = require('plugwell');
  const { CsvExporter } = require('./plugins/csv.ts');
  discover({ catalog: require('./plugwell.catalog.ts').default, lazy: true, strict: true })
    .then((container) => container.resolveAsync(CsvExporter))
    .then((exporter) => console.log(exporter.render(['a', 'b'])));`;

describe('webpack', () => {
  test('a bundle for Node builds with no warning, and runs from paths or from a catalog', async () => {
    const hosts = { 'bundle.cjs': bundle, 'scanning.js': scanning, 'listed.js': listed };
    const app = await installedProject(packages, { ...reportsApp(), ...hosts });
    const node = (...args) => app.output(process.execPath, args);
    await node('node_modules/plugwell/dist/cli.js', 'build', 'plugins');
    expect(JSON.parse(await node('bundle.cjs'))).toMatchObject({ errors: [], warnings: [] });

    const working = { paths: 'a,b', globs: 'a,b', lazy: 'a,b', domain: 'a,b' };
    expect(JSON.parse(await node('dist/scanning.js'))).toEqual(working);

    // webpack writes in the folder that it was built in, which the machine that runs it may lack.
    app.write({ 'moved/package.json': {} });
    for (const each of ['dist', 'node_modules', 'plugins', 'contracts.ts'])
      renameSync(app.at(each), app.at('moved', each));
    const moved = (file) => app.output(process.execPath, [file], { cwd: 'moved' });
    expect(JSON.parse(await moved('dist/scanning.js'))).toEqual(working);

    rmSync(app.at('moved/node_modules'), { recursive: true });
    expect(await moved('dist/listed.js')).toBe('a,b\n');
    const cure = expect.stringMatching(/plugwell.* beside the bundle/);
    expect(JSON.parse(await moved('dist/scanning.js'))).toEqual({
      paths: cure,
      globs: cure,
      lazy: cure,
      domain: cure,
    });
  });
});
