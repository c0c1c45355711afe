import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkout, project } from '../support/project.js';
import { plugwell } from './command.js';

const greeting = { code: 0, stdout: 'English: Hello, world!\n', stderr: '' };

test.each([
  ['ES modules', { type: 'module' }, 'host.js'],
  ['CommonJS', { type: 'commonjs' }, 'host.mjs'],
  ['no stated type', {}, 'host.mjs'],
])(
  'init writes a host that runs at once, and passes check, in a package of %s',
  async (_, manifest, host) => {
    const app = project({ 'package.json': manifest });
    expect((await plugwell(app, 'init')).stdout).toContain(`Run it:\n  node ${host}\n`);
    expect(await app.node([host])).toEqual(greeting);
    expect((await plugwell(app, 'check')).stdout).toBe(
      'Checked 1 plug and 0 services: 0 errors, 0 warnings.\n',
    );
  },
);

test('init in an empty folder says to install plugwell, which is all that it lacks', async () => {
  const app = project();
  for (const each of ['package.json', 'node_modules']) app.remove(each);
  expect((await plugwell(app, 'init')).stdout).toContain('  npm install plugwell\n  node host.mjs\n');
  app.link('node_modules/plugwell', checkout);
  expect(await app.node(['host.mjs'])).toEqual(greeting);
});

test.each([
  ['host.js', 'mine'],
  ['contracts.js', 'mine'],
  ['plugwell.config.ts', 'mine'],
  ['plugins', 'a file where the folder would go'],
  ['package.json', '{ "plugwell": { "paths": ["src"] } }'],
])('init writes nothing beside an existing %s, and works in another folder', async (file, text) => {
  const app = project({ [file]: text });
  const before = readdirSync(app.root);
  expect(await plugwell(app, 'init')).toMatchObject({ code: 2, stderr: expect.stringContaining(file) });
  expect([readdirSync(app.root), readFileSync(app.at(file), 'utf8')]).toEqual([before, text]);
  const { stdout } = await plugwell(app, 'init', 'demo');
  expect(await app.node([/node (demo.*)/.exec(stdout)[1]])).toEqual(greeting);
});
