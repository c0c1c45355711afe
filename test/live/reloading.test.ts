import { describe, expect, it } from 'vitest';
import { liveHost, soon, versioned } from '../support/live.js';
import { faultsOf, start } from '../support/plugs.js';

describe.each([{ lazy: false }, { lazy: true }])('with %j', (mode) => {
  it('rebuilds a plug with its dependents and collectors, and leaves the others their instances', async () => {
    const { container, events, save, labels } = await liveHost(
      {
        'db.js': versioned('db', 'db 1'),
        'menu.js': versioned('menu', 'menu', `inject: [all('db')]`),
        'other.js': versioned('other', 'other'),
        'user.js': versioned('user', 'user', `inject: ['db', 'other']`),
      },
      mode,
    );
    await labels();
    const other = container.resolve('other');
    const heard = [];
    container.on('change', (change) => heard.push(change));
    events.length = 0;

    save({ 'db.js': versioned('db', 'db 2') });
    const change = await container.reload('db');
    expect(change).toEqual({
      applied: true,
      added: [],
      removed: [],
      replaced: ['db', 'menu', 'user'],
      diagnostics: [],
    });
    expect(heard).toEqual([change]);
    expect(events).toEqual(['start db 2', 'start menu', 'start user', 'stop user', 'stop menu', 'stop db 1']);
    expect(container.resolve('user').needs).toEqual([container.resolve('db'), other]);
    expect(container.resolve('menu').needs[0][0].label).toBe('db 2');
    expect(container.resolve('other')).toBe(other);
  });

  it.each([
    ['IMPORT_FAILED', 'export default class {'],
    ['MISSING_DEPENDENCY', versioned('a', 'bad', `inject: ['absent']`)],
    ['CYCLE', versioned('a', 'bad', `inject: ['b']`)],
    ['CONSTRUCT_FAILED', versioned('a', 'bad', '', `field = null.x;`)],
    ['START_FAILED', versioned('a', 'bad', '', `async onStart() { throw new Error('no'); }`)],
  ])('keeps the old version serving on %s, until the file is fixed', async (code, source) => {
    const { container, events, save, labels } = await liveHost(
      { 'a.js': versioned('a', 'a 1'), 'b.js': versioned('b', 'b', `inject: ['a']`) },
      mode,
    );
    const before = await container.resolveAllAsync('any');
    events.length = 0;

    save({ 'a.js': source });
    const change = await container.reload('a');
    expect(change).toMatchObject({ applied: false, replaced: [] });
    expect(change.diagnostics[0]).toMatchObject({ code, file: 'plugins/a.js' });
    expect(container.diagnostics[0]).toMatchObject({ code });
    expect(container.resolveAll('any').every((each, at) => each === before[at])).toBe(true);
    expect(events).toEqual([]);

    save({ 'a.js': versioned('a', 'a 2') });
    await container.reload('a');
    expect(await labels()).toEqual(['a 2', 'b']);
    expect(faultsOf(container)).toEqual([]);
  });

  it('takes added, edited and deleted files in one reload of all', async () => {
    const { app, container, save, labels } = await liveHost(
      { 'a.js': versioned('a', 'a 1'), 'b.js': versioned('b', 'b') },
      mode,
    );
    await labels();
    save({ 'a.js': versioned('a', 'a 2'), 'c.js': versioned('c', 'c') });
    app.remove('plugins/b.js');
    expect(await container.reload()).toMatchObject({ added: ['c'], removed: ['b'], replaced: ['a'] });
    expect(await labels()).toEqual(['a 2', 'c']);
  });

  it('follows an edited helper to every plug that imports it', async () => {
    const user = (id) => `import { word } from './lib/word.js'; ${versioned(id, id, '', 'word = word;')}`;
    const { container, save } = await liveHost(
      { 'a.js': user('a'), 'b.js': user('b'), 'lib/word.js': `export const word = 'old';` },
      mode,
    );
    await container.resolveAllAsync('any');
    save({ 'lib/word.js': `export const word = 'new';` });
    await container.reload('a');
    expect(container.resolveAll('any').map((each) => each.word)).toEqual(['new', 'new']);
  });

  it('is not held up by a broken file that it was not asked to reload', async () => {
    const { container, save, labels } = await liveHost(
      { 'a.js': versioned('a', 'a 1'), 'b.js': versioned('b', 'b 1') },
      mode,
    );
    await labels();
    save({ 'a.js': versioned('a', 'a 2'), 'b.js': 'broken {' });
    await container.reload('a');
    expect(await labels()).toEqual(['a 2', 'b 1']);
  });
});

it('stops what had started when a later part of the change fails', async () => {
  const { container, events, save, labels } = await liveHost({
    'a.js': versioned('a', 'a 1'),
    'b.js': versioned('b', 'b 1'),
  });
  save({
    'a.js': versioned('a', 'a 2'),
    'b.js': versioned('b', 'b 2', '', `onStart() { throw new Error('no'); }`),
  });
  await container.reload();
  expect(events).toEqual(['start a 2', 'stop a 2']);
  expect(await labels()).toEqual(['a 1', 'b 1']);
});

it('lets an open scope finish on the versions that it began with', async () => {
  const scoped = (label) => versioned('job', label, `lifetime: 'scoped', inject: ['db']`);
  const { container, events, save } = await liveHost({
    'db.js': versioned('db', 'db 1'),
    'job.js': scoped('job 1'),
  });
  const scope = container.createScope();
  for (const version of [2, 3]) {
    save({ 'db.js': versioned('db', `db ${version}`), 'job.js': scoped(`job ${version}`) });
    await container.reload();
  }
  expect(scope.resolve('job')).toMatchObject({ label: 'job 1', needs: [{ label: 'db 1' }] });
  expect(events).toEqual(['start db 2', 'start db 3', 'start job 1']);
  await scope.dispose();
  await soon(() => events.slice(3)).toEqual(['stop job 1', 'stop db 1', 'stop db 2']);
  expect(container.createScope().resolve('job').label).toBe('job 3');
});

it('stops the transients that were built for a replaced plug', async () => {
  const { container, events } = await liveHost({
    'a.js': versioned('a', 'a', `inject: ['part']`),
    'part.js': versioned('part', 'part', `lifetime: 'transient'`),
  });
  await container.reload('a');
  expect(events).toEqual(['start part', 'start a', 'stop a', 'stop part']);
});

it('hands a port from the old version to the new, and back when the new one fails', async () => {
  const server = (
    label,
    fault = '',
  ) => `import { createServer } from 'node:http'; import { once } from 'node:events';
    ${versioned(
      'server',
      label,
      'exclusive: true',
      `
      async onStart() {
        ${fault}
        this.server = createServer((_, response) => response.end(this.label)).listen(events.port ?? 0, '127.0.0.1');
        await once(this.server, 'listening');
        events.port = this.server.address().port;
      }
      async onStop() { this.server.close().closeAllConnections(); await once(this.server, 'close'); }`,
    )}`;
  const { container, events, save } = await liveHost({ 'server.js': server('one') });
  const ask = async () =>
    (await fetch(`http://127.0.0.1:${events.port}`, { headers: { connection: 'close' } })).text();

  save({ 'server.js': server('two') });
  expect((await container.reload('server')).applied).toBe(true);
  expect(await ask()).toBe('two');
  save({ 'server.js': server('three', `throw new Error('no');`) });
  expect((await container.reload('server')).applied).toBe(false);
  expect(await ask()).toBe('two');
});

it('rewraps when the wrapper or what it wraps is reloaded', async () => {
  const wrapper = (mark) => `import { Plug, wrapped } from 'plugwell';
    export default Plug({ id: 'w', inject: [wrapped('any')] })(class { constructor(inner) { this.label = inner.label + '${mark}'; } async onStart() {} });`;
  const { container, save } = await liveHost({ 'a.js': versioned('a', 'a 1'), 'w.js': wrapper('!') });
  save({ 'a.js': versioned('a', 'a 2') });
  await container.reload('a');
  expect(container.resolve('any').label).toBe('a 2!');
  save({ 'w.js': wrapper('?') });
  await container.reload('w');
  expect(container.resolve('any').label).toBe('a 2?');
});

it('queues changes, and undoes one that is under way at dispose', async () => {
  const { container, events, save } = await liveHost({ 'a.js': versioned('a', 'a 1') });
  const changes = await Promise.all([container.disable('a'), container.enable('a'), container.reload('a')]);
  expect(changes).toMatchObject([{ removed: ['a'] }, { added: ['a'] }, { replaced: ['a'] }]);

  events.length = 0;
  save({
    'a.js': versioned(
      'a',
      'a 2',
      '',
      `async onStart() { events.push('starting'); await new Promise((go) => (events.go = go)); }`,
    ),
  });
  const reloading = container.reload('a').catch((error) => error.code);
  await soon(() => events.length).toBe(1);
  const disposing = container.dispose();
  events.go();
  await disposing;
  expect([...events]).toEqual(['starting', 'stop a 2', 'stop a 1']);
  expect(await reloading).toBe('DISPOSED');
});

it('rejects a refused change under strict, and the mistakes of its caller always', async () => {
  const { container, save } = await liveHost({ 'a.js': versioned('a', 'a') }, { strict: true });
  save({ 'a.js': 'broken {' });
  await expect(container.reload('a')).rejects.toMatchObject({ code: 'IMPORT_FAILED' });
  await expect(container.reload('typo')).rejects.toMatchObject({
    code: 'NO_MATCH',
    message: expect.stringContaining('"a"'),
  });
  await expect(container.add({ path: ['x'] })).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  await expect((await start({ modules: [] })).reload()).rejects.toThrow('reloadable: true');
});
