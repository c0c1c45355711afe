import { mkdirSync, renameSync, symlinkSync } from 'node:fs';
import { expect, it } from 'vitest';
import { liveHost, soon, versioned } from '../support/live.js';
import { faultsOf } from '../support/plugs.js';
import { project } from '../support/project.js';

it.each([{ lazy: false }, { lazy: true }])(
  'follows added, edited and deleted plugs and their helpers, with %j',
  async (mode) => {
    const user = `import { word } from './lib/word.js'; ${versioned('a', 'a', '', 'label = word;')}`;
    const { app, save, labels } = await liveHost(
      { 'a.js': user, 'lib/word.js': `export const word = 'one';` },
      { watch: true, ...mode },
    );
    expect(await labels()).toEqual(['one']);
    save({ 'deep/er/b.ts': versioned('b', 'b').replace('../shared', '../../../shared') });
    await soon(labels).toEqual(['one', 'b']);
    save({ 'lib/word.js': `export const word = 'two';` });
    await soon(labels).toEqual(['two', 'b']);
    app.remove('plugins/deep');
    await soon(labels).toEqual(['two']);
  },
);

it('sees an atomic save as one edit, and ends a burst of writes on the last', async () => {
  const { app, container, save, labels } = await liveHost({ 'a.js': versioned('a', 'a 0') }, { watch: true });
  const removed = [];
  container.on('change', (change) => removed.push(...change.removed));
  save({ '.a.js.tmp': versioned('a', 'atomic') });
  renameSync(app.at('plugins/a.js'), app.at('plugins/a.js~'));
  renameSync(app.at('plugins/.a.js.tmp'), app.at('plugins/a.js'));
  await soon(labels).toEqual(['atomic']);
  for (let count = 1; count <= 30; count++) {
    save({ 'a.js': versioned('a', `a ${count}`) });
    await new Promise((resolve) => setTimeout(resolve, count % 7));
  }
  await soon(labels).toEqual(['a 30']);
  expect(removed).toEqual([]);
});

it('keeps a working plug when a broken file is saved over it, and goes on following the others', async () => {
  const { container, save, labels } = await liveHost(
    { 'a.js': versioned('a', 'a 1'), 'b.js': versioned('b', 'b 1') },
    { watch: true },
  );
  save({ 'a.js': 'broken {', 'b.js': versioned('b', 'b 2') });
  await soon(labels).toEqual(['a 1', 'b 2']);
  expect(faultsOf(container)).toEqual(['IMPORT_FAILED plugins/a.js']);
  save({ 'a.js': versioned('a', 'a 1') });
  await soon(() => faultsOf(container)).toEqual([]);
  save({ 'a.js': versioned('a', 'a 2', `inject: ['c']`) });
  await soon(() => faultsOf(container)).toEqual(['MISSING_DEPENDENCY a']);
  save({ 'c.js': versioned('c', 'c') });
  await soon(labels).toEqual(['b 2', 'c', 'a 2']);
});

it('follows a folder that comes later, one that was added, and a link that is turned', async () => {
  const { app, container, save, labels } = await liveHost({}, { watch: true });
  save({ 'a.js': versioned('a', 'a') });
  await soon(labels).toEqual(['a']);

  mkdirSync(app.at('extra'));
  await container.add({ paths: ['extra'] });
  for (const version of ['1.0.0', '2.0.0']) {
    const folder = `extra/.store/${version}`;
    app.write({
      [`${folder}/package.json`]: { name: 'b', version, type: 'module' },
      [`${folder}/index.js`]: versioned('b', version).replace('../shared', '../../../shared'),
    });
    symlinkSync(app.at(folder), app.at('extra/.next'));
    renameSync(app.at('extra/.next'), app.at('extra/b'));
    await soon(labels).toEqual(['a', version]);
  }
});

it('lets the process exit by itself after dispose', async () => {
  const app = project({ 'shared.js': 'export const events = [];', 'plugins/a.js': versioned('a', 'a') });
  const added =
    await app.host(`import { discover } from 'plugwell'; import { copyFileSync, writeFileSync } from 'node:fs';
    const container = await discover({ paths: ['plugins'], watch: true });
    const changed = new Promise((resolve) => container.on('change', resolve));
    writeFileSync('plugins/b.js', ${JSON.stringify(versioned('b', 'b'))});
    console.log(JSON.stringify((await changed).added));
    copyFileSync('plugins/b.js', 'plugins/c.js');
    await container.dispose();`);
  expect(added).toEqual(['b']);
});
