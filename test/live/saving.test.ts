import { renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { describe, expect, it, onTestFinished } from 'vitest';
import { liveHost, soon, versioned } from '../support/live.js';
import { faultsOf } from '../support/plugs.js';

/** Each does to the disk what that editor's save does. */
const editors = {
  vim(at, text) {
    for (const name of ['.a.js.swp', '4913']) writeFileSync(at(name), '');
    rmSync(at('4913'));
    renameSync(at('a.js'), at('a.js~'));
    writeFileSync(at('a.js'), text);
    rmSync(at('a.js~'));
  },
  emacs(at, text) {
    rmSync(at('.#a.js'), { force: true });
    symlinkSync('user@host.1:1', at('.#a.js'));
    writeFileSync(at('#a.js#'), text);
    renameSync(at('a.js'), at('a.js~'));
    writeFileSync(at('a.js'), text);
  },
  jetbrains(at, text) {
    writeFileSync(at('a.js___jb_tmp___'), text);
    renameSync(at('a.js'), at('a.js___jb_old___'));
    renameSync(at('a.js___jb_tmp___'), at('a.js'));
    rmSync(at('a.js___jb_old___'));
  },
  sed(at, text) {
    writeFileSync(at('sedAb12Cd'), text);
    renameSync(at('sedAb12Cd'), at('a.js'));
  },
};

it('takes each save of each editor as one edit, and none of their own files as a plug', async () => {
  const { app, container, events, labels } = await liveHost({ 'a.js': versioned('a', 'a') }, { watch: true });
  const saves = Object.keys(editors).flatMap((name) => [`${name} 1`, `${name} 2`]);
  for (const label of saves) {
    editors[label.split(' ')[0]]((name) => app.at('plugins', name), versioned('a', label));
    await soon(labels).toEqual([label]);
  }
  expect(events.filter((each) => each.startsWith('start'))).toEqual(saves.map((each) => `start ${each}`));
  expect(faultsOf(container)).toEqual([]);
});

it('does not drop a plug whose file it reads in the middle of a save', async () => {
  const { container, save, labels } = await liveHost({ 'a.js': versioned('a', 'a 1') }, { watch: true });
  const changes = [];
  container.on('change', (change) => changes.push(change));
  // The save ends just after the emptied file has been imported, however long that takes.
  const finishSave = () => {
    unsubscribe('plugwell:import', finishSave);
    save({ 'a.js': versioned('a', 'a 2') });
  };
  subscribe('plugwell:import', finishSave);
  save({ 'a.js': '' });
  await soon(labels).toEqual(['a 2']);
  expect(changes).toMatchObject([{ removed: [], replaced: ['a'] }]);

  save({ 'a.js': '' });
  await soon(labels).toEqual([]);
});

describe.each([{ lazy: false }, { lazy: true }])('with %j', (mode) => {
  it('takes edits that work only together, though a file of the same burst is broken', async () => {
    const provider = (token) => versioned('b', token).replace(`['b',`, `['${token}',`);
    const { container, save, labels } = await liveHost(
      {
        'a.js': versioned('a', 'a 1', `inject: ['old']`),
        'b.js': provider('old'),
        'c.js': versioned('c', 'c'),
      },
      { watch: true, ...mode },
    );
    await labels();
    save({ 'a.js': versioned('a', 'a 2', `inject: ['new']`), 'b.js': provider('new'), 'c.js': 'broken {' });
    await soon(labels).toEqual(['new', 'a 2', 'c']);
    await soon(() => faultsOf(container)).toEqual(['IMPORT_FAILED plugins/c.js']);
  });

  it('tells of each broken save once, and does not stop an exclusive plug again for a version that has failed', async () => {
    const told = [];
    const { events, save, labels } = await liveHost(
      { 'a.js': versioned('a', 'a', 'exclusive: true'), 'b.js': versioned('b', 'b 1') },
      { watch: true, ...mode, onDiagnostic: ({ cause }) => told.push(cause.message) },
    );
    await labels();
    events.length = 0;
    const failing = (why) =>
      versioned('a', 'bad', 'exclusive: true', `onStart() { throw new Error('${why}'); }`);
    save({ 'a.js': failing('first') });
    await soon(() => events).toEqual(['stop a', 'start a']);
    for (const label of ['b 2', 'b 3']) {
      save({ 'b.js': versioned('b', label) });
      await soon(labels).toEqual(['a', label]);
    }
    expect(events.filter((each) => each === 'stop a')).toHaveLength(1);
    save({ 'a.js': failing('second') });
    await soon(() => told).toEqual(['first', 'second']);
  });
});

it('follows an edit while another file is written without a pause', async () => {
  const { save, labels } = await liveHost({ 'a.js': versioned('a', 'a 1') }, { watch: true });
  const writing = setInterval(() => save({ 'state.json': { now: Date.now() } }), 5);
  onTestFinished(() => clearInterval(writing));
  save({ 'a.js': versioned('a', 'a 2') });
  await soon(labels).toEqual(['a 2']);
});

it.each(['plugins', 'out/v1.0'])(
  'goes on following %s after it is deleted, made again and swapped',
  async (folder) => {
    const { app, container, labels } = await liveHost({}, { watch: true, paths: [folder] });
    const [top] = folder.split('/');
    const write = (label, place = folder) =>
      app.write({
        [`${place}/deep/a.js`]: versioned('a', label).replace('../shared.js', app.at('shared.js')),
      });
    const isFollowed = async (label) => {
      await soon(labels).toEqual([label]);
      write(`${label}, edited`);
      await soon(labels).toEqual([`${label}, edited`]);
    };
    write('first');
    await isFollowed('first');

    app.remove(top);
    write('at once');
    await isFollowed('at once');

    app.remove(top);
    await soon(labels).toEqual([]);
    write('later');
    await isFollowed('later');

    write('swapped', folder.replace(top, 'next'));
    renameSync(app.at(top), app.at('previous'));
    renameSync(app.at('next'), app.at(top));
    await isFollowed('swapped');
    expect(faultsOf(container)).toEqual([]);
  },
);

it('follows a helper that is ignored, and one that comes after its importer', async () => {
  const user = (helper) => `import data from './lib/${helper}.json' with { type: 'json' };
      ${versioned('a', 'a', '', 'label = data.word;')}`;
  const { container, save, labels } = await liveHost(
    { 'a.js': user('one'), 'lib/one.json': { word: 'one' } },
    { watch: true, ignore: ['plugins/lib'] },
  );
  save({ 'lib/one.json': { word: 'edited' } });
  await soon(labels).toEqual(['edited']);
  save({ 'a.js': user('two') });
  await soon(() => faultsOf(container)).toEqual(['IMPORT_FAILED plugins/a.js']);
  save({ 'lib/two.json': { word: 'two' } });
  await soon(labels).toEqual(['two']);
});

it('follows an edit that is made as soon as its folder is added', async () => {
  const { app, container, labels } = await liveHost({ 'none.js': '' }, { watch: true });
  app.write({ 'extra/a.js': versioned('a', 'a 1') });
  await container.add({ paths: ['extra'] });
  app.write({ 'extra/a.js': versioned('a', 'a 2') });
  await soon(labels).toEqual(['a 2']);
});
