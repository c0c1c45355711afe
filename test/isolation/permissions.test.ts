import { once } from 'node:events';
import { readFileSync, renameSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { project } from '../support/project.js';
import { appWith, domainOf, failureOf, job } from './domains.js';

const prober = `
  import fs from 'node:fs';
  import { spawnSync } from 'node:child_process';
  import { once } from 'node:events';
  import { connect } from 'node:net';
  import { Worker } from 'node:worker_threads';
  const deeds = {
    read: (file) => fs.readFileSync(file),
    write: (file) => { fs.mkdirSync(file, { recursive: true }); fs.writeFileSync(file + '/a.txt', 'written'); },
    spawn: () => spawnSync(process.execPath, ['--version']),
    worker: () => new Worker('', { eval: true }).terminate(),
    addon: (file) => process.dlopen({ exports: {} }, file),
    connect: async (port) => { const socket = connect(port, '127.0.0.1'); await once(socket, 'connect'); socket.destroy(); },
  };
  ${job(`async run(deed, place) { try { await deeds[deed](place); return 'done'; } catch (error) { return error.code; } }`)}`;

const files = {
  '.env': 'KEY=1',
  'plugins/words.txt': 'own',
  'plugins-private/a.txt': 'beside',
  'data/a.txt': 'data',
  'node_modules/unused/package.json': { name: 'unused' },
};
const denied = 'ERR_ACCESS_DENIED';

async function probe(permissions) {
  const app = await appWith({ prober }, files);
  const plug = await (await domainOf(app, { permissions })).resolve(app.Job);
  return {
    app,
    attempt: (deed, place = '') => plug.run(deed, typeof place === 'string' ? app.at(place) : place),
  };
}

test('by default a process reads only its own code, and cannot write, spawn or load addons', async () => {
  const { attempt } = await probe();
  for (const file of ['plugins/words.txt', 'contracts.js']) expect(await attempt('read', file)).toBe('done');
  for (const file of [
    '.env',
    'data/a.txt',
    'plugins-private/a.txt',
    'plugins/../.env',
    'node_modules/unused/package.json',
  ])
    expect(await attempt('read', file), file).toBe(denied);
  for (const deed of ['write', 'spawn', 'worker']) expect(await attempt(deed, 'plugins'), deed).toBe(denied);
  expect(await attempt('addon', 'plugins/words.txt')).toBe('ERR_DLOPEN_DISABLED');
});

test('permissions grant more, also for a folder that is not there yet', async () => {
  const { app, attempt } = await probe({
    read: ['data'],
    write: ['out'],
    spawn: true,
    workers: true,
    addons: true,
  });
  expect([await attempt('read', 'data/a.txt'), await attempt('read', '.env')]).toEqual(['done', denied]);
  expect([
    await attempt('write', 'out'),
    await attempt('write', 'outer'),
    await attempt('write', 'data'),
  ]).toEqual(['done', denied, denied]);
  expect(readFileSync(app.at('out/a.txt'), 'utf8')).toBe('written');
  expect([await attempt('spawn'), await attempt('worker')]).toEqual(['done', 'done']);
  expect(await attempt('addon', 'plugins/words.txt')).toBe('ERR_DLOPEN_FAILED');
});

test('the network is open unless it is closed, and closing it is enforced or refused', async () => {
  const server = createServer((socket) => socket.on('error', () => {})).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const connects = async (permissions) =>
    (await probe(permissions)).attempt('connect', server.address().port);

  expect(await connects()).toBe('done');
  if (process.allowedNodeEnvironmentFlags.has('--allow-net'))
    expect(await connects({ network: false })).toBe(denied);
  else
    await expect(connects({ network: false })).rejects.toThrow(
      /"permissions.network: false" cannot be enforced by Node/,
    );
});

test('refuses permissions for a worker, and a path that Node would take for a pattern', async () => {
  const app = await appWith({ prober });
  expect((await failureOf(domainOf(app, { mode: 'worker', permissions: { write: [] } }))).message).toMatch(
    /cannot be enforced on a worker/,
  );
  expect((await failureOf(domainOf(app, { permissions: { read: ['data*'] } }))).message).toMatch(/wildcard/);
});

test('a computed import outside the plug folder says what to grant', async () => {
  const app = await appWith(
    { a: `await import('../lib/' + 'far.js'); ${job('run() {}')}` },
    { 'lib/far.js': '' },
  );
  expect((await domainOf(app)).diagnostics[0].message).toMatch(/far\.js[^]*"permissions"/);
  expect((await domainOf(app, { permissions: { read: ['lib'] } })).diagnostics).toEqual([]);
});

test('loads through a linked node_modules, scope, folder and file, and reads no more of the project', async () => {
  const app = project({
    '.env': 'KEY=1',
    'plugins/a.js': `import { Plug } from 'plugwell'; import word from '@acme/word';
      import { near } from '../lib/near.js'; import { single } from '../single.js';
      export default Plug('job')(class { run(secrets) { return [word, near, single, secrets.some((each) => process.permission.has('fs.read', each))]; } });`,
    '../scope/word/package.json': { name: '@acme/word' },
    '../scope/word/index.js': `module.exports = 'word';`,
    '../far/package.json': { type: 'module' },
    '../far/lib/near.js': `export const near = 'near';`,
    '../far/single.js': `export const single = 'single';`,
  });
  app.link('node_modules/@acme', app.at('../scope'));
  renameSync(app.at('node_modules'), app.at('../store'));
  app.link('../shared/node_modules', app.at('../store'));
  app.link('node_modules', app.at('../shared/node_modules'));
  app.link('lib', app.at('../far/lib'));
  app.link('single.js', app.at('../far/single.js'));
  app.link('../current', app.root);
  const domain = await domainOf(app, { root: app.at('../current') });
  expect(domain.diagnostics).toEqual([]);
  const plug = await domain.resolve('job');
  expect(await plug.run([app.at('.env'), app.at('../current/.env')])).toEqual([
    'word',
    'near',
    'single',
    false,
  ]);
});

test('loads linked folders and packages, shared ones and globs, under a root with odd characters', async () => {
  const app = project(
    {
      '.env': 'KEY=1',
      'top.plug.js': `import { Plug } from 'plugwell'; import { z } from 'zod'; import fs from 'node:fs';
        export default Plug('job')(class { run() { return [z.number().parse(1), process.permission.has('fs.read', import.meta.dirname + '/.env')]; } });`,
      '../outside/far.cts': `import { Plug } from 'plugwell'; import { z } from 'zod';
        @Plug('job') export class Far { run(): number { return z.number().parse(2); } }`,
    },
    { packages: ['zod'], name: 'my app, [1] é' },
  );
  app.link('linked', app.at('../outside'));
  const domain = await domainOf(app, { paths: ['*.plug.js', 'linked'], shared: ['zod'] });
  expect(domain.diagnostics).toEqual([]);
  expect(await Promise.all((await domain.resolveAll('job')).map((each) => each.run()))).toEqual([
    2,
    [1, false],
  ]);
});
