import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { builtApp } from './app.js';

const main = `import { describePlug, discover } from 'plugwell';
  import { Exporter, Left, Right } from './contracts.js';
  import catalog from './plugwell.catalog.js';
  discover({ catalog, lazy: process.argv[2] === 'lazy' }).then(async (container) => {
    const listed = container.plugs(Exporter).map((each) => each.displayName);
    const sides = [(await container.resolveAsync(Right)).side, (await container.resolveAsync(Left)).side];
    const rendered = (await container.resolveAllAsync(Exporter)).map((each) => each.render());
    const names = container.plugs(Exporter).map((each) => each.displayName);
    const described = describePlug(container.resolveAll(Exporter)[0]).displayName;
    console.log(JSON.stringify({ listed, sides, rendered, names, described, diagnostics: container.diagnostics }));
  });`;

test('runs as one minified file, ESM or CommonJS, with no node_modules and no sources', async () => {
  const app = await builtApp({ 'main.ts': main });
  const bundles = { esm: app.at('../out/main.mjs'), cjs: app.at('../out/main.cjs') };
  for (const [format, outfile] of Object.entries(bundles)) {
    const options = { entryPoints: [app.at('main.ts')], bundle: true, minify: true, platform: 'node' };
    expect((await build({ ...options, format, outfile })).warnings).toEqual([]);
  }
  for (const each of ['../node_modules', 'node_modules', 'plugins', 'contracts.ts']) app.remove(each);

  for (const bundle of Object.values(bundles)) {
    for (const mode of ['eager', 'lazy']) {
      const { stdout, stderr } = await app.node([bundle, mode], { env: { NODE_PATH: '' } });
      expect(stderr).toBe('');
      expect(JSON.parse(stdout)).toEqual({
        listed: ['<b>CSV</b>', 'JsonExporter'],
        sides: ['body of right', 'body of left'],
        rendered: ['body of csv, body of left', 'body of json'],
        names: ['<b>CSV</b>', 'JsonExporter'],
        described: '<b>CSV</b>',
        diagnostics: [],
      });
    }
  }
});
