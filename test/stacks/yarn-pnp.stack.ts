import { existsSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { dependencies, install, nodeBinary } from './install.js';
import { emptyProject, tarball } from './stack.js';

const plug = (name) => `import { Plug } from 'plugwell/decorators'; import { Greeter } from 'acme-api';
  export class ${name} extends Greeter {} Plug()(${name});`;

const plugPackage = (name, entry) => ({
  name,
  version: '1.0.0',
  type: 'module',
  exports: entry,
  peerDependencies: { plugwell: '*', 'acme-api': '*' },
});

const files = {
  'package.json': {
    name: 'app',
    type: 'module',
    workspaces: ['packages/*'],
    dependencies: {
      plugwell: `file:${tarball()}`,
      'acme-api': 'workspace:*',
      'acme-plugin-workspace': 'workspace:*',
      // Yarn keeps this one in a zip file, like a package from a registry.
      'acme-plugin-zipped': 'file:./vendor/zipped',
    },
    resolutions: Object.fromEntries(dependencies().map((each) => each.split(/(?<=.)@/))),
  },
  'yarn.lock': '',
  'packages/api/package.json': { name: 'acme-api', type: 'module', exports: { import: './index.js' } },
  'packages/api/index.js': 'export class Greeter {}',
  'packages/plugin/package.json': plugPackage('acme-plugin-workspace', './index.ts'),
  'packages/plugin/index.ts': `${plug('Workspace')} enum Compiled {}`,
  'vendor/zipped/package.json': plugPackage('acme-plugin-zipped', './index.js'),
  'vendor/zipped/index.js': plug('Zipped'),
  'plugins/marked.ts': `import { Plug } from 'plugwell'; import { Greeter } from 'acme-api';
    @Plug() export class Marked extends Greeter {}`,
  'plugins/plain.js': plug('Plain'),
  'broken/a.ts': `import 'semver';`,
  'main.js': `import { discover } from 'plugwell'; import { Greeter } from 'acme-api';
    import { Zipped } from 'acme-plugin-zipped';
    async function look(options) {
      const container = await discover({ paths: ['plugins'], packages: ['acme-plugin-*'], strict: true, ...options });
      const found = await container.resolveAllAsync(Greeter);
      return found.map((each) => each.constructor.name + (each instanceof Zipped ? ' of the host' : '')).sort();
    }
    const named = await discover({ packages: ['acme-plugin-zipped'], strict: true });
    const broken = await discover({ paths: ['broken'], onDiagnostic() {} });
    console.log(JSON.stringify({
      eager: await look(), lazy: await look({ lazy: true }), reloadable: await look({ reloadable: true }),
      named: named.plugs().map((each) => each.id), undeclared: broken.diagnostics[0].message,
    }));`,
};

describe('Yarn PnP', () => {
  test('finds plugs in folders, workspaces and zip files, on Node 20 and 24', async () => {
    const app = emptyProject(files);
    const yarn = path.join(await install(['@yarnpkg/cli-dist@4.18.1']), '@yarnpkg/cli-dist/bin/yarn.js');
    const env = {
      YARN_NPM_REGISTRY_SERVER: (await app.output('npm', ['config', 'get', 'registry'])).trim(),
      YARN_ENABLE_TELEMETRY: 'false',
      YARN_ENABLE_SCRIPTS: 'false',
      YARN_GLOBAL_FOLDER: app.at('.global'),
    };
    await app.output(process.execPath, [yarn, 'install', '--no-immutable'], { env });
    expect(existsSync(app.at('node_modules'))).toBe(false);

    for (const node of [process.execPath, await nodeBinary(24)]) {
      const all = ['Marked', 'Plain', 'Workspace', 'Zipped of the host'];
      expect(JSON.parse(await app.output(node, [yarn, 'node', 'main.js'], { env }))).toEqual({
        eager: all,
        lazy: all,
        reloadable: ['Marked', 'Plain', 'Workspace', 'Zipped'],
        named: ['acme-plugin-zipped#Zipped'],
        undeclared: expect.stringMatching(/"semver".*\n.*yarn add/),
      });
    }
  });
});
