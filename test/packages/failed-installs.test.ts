import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, renameSync, utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { library, plugPackage, under } from './fixtures.js';
import { failure, installer } from './installer.js';

test("a failed upgrade gives npm's reason and a cure, and leaves the earlier version whole", async () => {
  const { app, server, add, labels, slots } = await installer({ 'broken.tgz': 'no tarball' });
  await server.publish(
    plugPackage('csv', '1.0.0'),
    plugPackage('csv', '2.0.0', { dependencies: { absent: '1' } }),
    plugPackage('csv', '3.0.0', { scripts: { install: 'printf "no \\033[2Jcompiler" >&2; exit 3' } }),
    plugPackage('csv', '4.0.0', { plugwell: './dist/index.js' }),
  );
  await add('csv@1');
  const before = slots();

  const reasons = {
    'csv@2': /E404.*absent.*Correct the name or range/s,
    'csv@3': /no .*compiler.*Fix the command/s,
    'csv@4': /"\.\/dist\/index\.js", which is no file.*Publish it with that file/s,
    'csv@9': /No matching version found for csv@9/,
    './broken.tgz': /Name a tarball or a folder/,
    [`${server.url.replace('//', '//me:password@')}none.tgz`]: /E404/,
  };
  for (const [spec, reason] of Object.entries(reasons)) {
    const message = await failure(add(spec, { scripts: true }));
    expect(message).toMatch(reason);
    expect(message).toMatch(/^INSTALL_FAILED /);
    expect(message).toContain(`could not be installed in ${app.at('plugins')}`);
    for (const each of ['\u001b', 'password']) expect(message).not.toContain(each);
  }
  expect(slots()).toEqual(before);
  expect(await labels()).toEqual(['csv 1.0.0']);
});

test('a killed upgrade leaves the earlier version whole, and the next call clears up after it', async () => {
  const { app, server, add, drop, labels, slots } = await installer({
    'upgrade.js': `import { install } from 'plugwell/install'; await install('csv@2', { directory: 'plugins' });`,
  });
  const second = plugPackage('csv', '2.0.0', { dependencies: { lib: '1' } });
  await server.publish(plugPackage('csv'), second, library('lib', '1.0.0'));
  await add('csv@1');
  const before = slots();

  const child = spawn(process.execPath, ['upgrade.js'], { cwd: app.root, detached: true, stdio: 'ignore' });
  server.before = (file) => file === 'lib/-/1.0.0.tgz' && process.kill(-child.pid, 'SIGKILL');
  expect(await once(child, 'exit')).toEqual([null, 'SIGKILL']);
  expect(await labels()).toEqual(['csv 1.0.0']);
  expect(slots()).toHaveLength(3);

  await failure(drop('another'));
  expect(slots()).toEqual(before);
});

test('puts back the link of an upgrade that was killed between the two renames that Windows needs', async () => {
  const { app, add, drop, slots } = await installer(under('csv', plugPackage('csv')));
  await add('./csv');
  const slot = 'plugins/.store/0123456789ab';
  app.write({ [`${slot}.busy`]: '1 another-machine' });
  utimesSync(app.at(`${slot}.busy`), 0, 0);
  app.link(`${slot}/next`, '.store/0123456789ab/node_modules/csv');
  renameSync(app.at('plugins/csv'), app.at(slot, 'previous'));

  expect(await drop('csv', { keepFor: 0 })).toEqual({ name: 'csv', version: '1.0.0' });
  expect(slots()).toEqual([]);
});

test('installs at the same time do not disturb each other, and the last to finish wins', async () => {
  const { server, add, labels, slots } = await installer();
  await server.publish(plugPackage('csv', '1.0.0'), plugPackage('csv', '2.0.0'), plugPackage('text'));
  const quick = Promise.all([add('csv@2', { keepFor: 0 }), add('text', { keepFor: 0 })]);
  server.before = (file) => file === 'csv/-/1.0.0.tgz' && quick;

  expect(await add('csv@1', { keepFor: 0 })).toEqual({ name: 'csv', version: '1.0.0', replaced: '2.0.0' });
  expect(await labels()).toEqual(['csv 1.0.0', 'text 1.0.0']);
  expect(slots()).toHaveLength(2);
});

test('keeps a version for a day after it was replaced, and the installed one for good', async () => {
  const { app, add, drop, slots } = await installer(under('csv', plugPackage('csv')));
  const age = () => slots().forEach((each) => utimesSync(app.at('plugins/.store', each), 0, 0));
  await add('./csv');
  const [first] = slots();
  age();
  await add('./csv');
  expect(slots()).toHaveLength(2);

  const current = slots().filter((each) => each !== first);
  age();
  await failure(drop('another'));
  expect(slots()).toEqual(current);
});

test('never replaces or deletes what it did not make', async () => {
  const { app, add, drop, labels } = await installer({
    ...under('plugins/csv', plugPackage('csv', '0.1.0')),
    ...under('csv', plugPackage('csv')),
    ...under('text', plugPackage('text')),
    'other/.store/0123456789ab/notes.txt': '',
  });
  app.link('plugins/text', app.at('text'));

  for (const attempt of [() => add('./csv'), () => drop('csv'), () => drop('text')])
    expect(await failure(attempt())).toMatch(/^INSTALL_FAILED .* was not put there by the installer/);
  for (const name of ['../csv', '.store', '@acme/..', '@acme'])
    expect(await failure(drop(name))).toMatch(/is no valid name/);
  expect(await failure(add('./csv', { directory: 'other', keepFor: 0 }))).toMatch(
    /not made by the installer/,
  );
  expect(await failure(drop('csv', { directory: 'none' }))).toMatch(/is not installed there/);

  app.write({ 'plugins/.store/mine/notes.txt': '' });
  await failure(drop('another', { keepFor: 0 }));
  expect(readdirSync(app.at('plugins/.store'))).toEqual(['layout-1', 'mine']);
  expect(await labels()).toEqual(['csv 0.1.0', 'text 1.0.0']);
  expect(existsSync(app.at('none'))).toBe(false);
});

test('reads layout 1, and refuses a newer one untouched', async () => {
  const { app, add, drop, labels, slots } = await installer({
    'plugins/.store/layout-1': '',
    ...under('plugins/.store/0123456789ab/node_modules/@acme/csv', plugPackage('@acme/csv')),
  });
  app.link('plugins/@acme/csv', '../.store/0123456789ab/node_modules/@acme/csv');
  expect(await labels()).toEqual(['@acme/csv 1.0.0']);
  expect(await failure(drop('csv'))).toMatch(/Name one of @acme\/csv\./);

  app.write({ 'plugins/.store/layout-2': '' });
  for (const attempt of [() => add('csv'), () => drop('@acme/csv')])
    expect(await failure(attempt())).toMatch(/^INSTALL_FAILED .*it has layout 2.*Upgrade plugwell/s);

  app.remove('plugins/.store/layout-2');
  expect(await drop('@acme/csv', { keepFor: 0 })).toEqual({ name: '@acme/csv', version: '1.0.0' });
  expect(slots()).toEqual([]);
});
