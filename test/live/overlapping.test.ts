import { describe, expect, it } from 'vitest';
import { liveHost, soon, versioned } from '../support/live.js';
import { faultsOf } from '../support/plugs.js';

const held = (then = '') => `async onStart() { await new Promise((go) => (events.go = go)); ${then} }`;

it('keeps a change whose listeners fail, tells the others, and lets a listener make the next change', async () => {
  const { container, labels } = await liveHost({ 'a.js': versioned('a', 'a'), 'b.js': versioned('b', 'b') });
  const heard = [];
  container.on('change', () => {
    throw new Error('at once');
  });
  container.on('change', async ({ removed }) => {
    heard.push(...removed);
    if (removed.includes('a')) await container.remove('b');
    else throw new Error('later');
  });
  expect((await container.remove('a')).applied).toBe(true);
  await soon(() => heard).toEqual(['a', 'b']);
  expect(await labels()).toEqual([]);
  await soon(() => container.diagnostics[0].message).toContain('A listener for changes threw: later');
});

it('does not tell a listener of the change during which it began to listen', async () => {
  const { container } = await liveHost({ 'a.js': versioned('a', 'a') });
  let calls = 0;
  const listenOnce = () => {
    const stop = container.on('change', () => {
      stop();
      if (++calls < 10) listenOnce();
    });
  };
  listenOnce();
  await container.reload('a');
  expect(calls).toBe(1);
});

it('serves the old version while the new one starts, and gives up on a start that hangs', async () => {
  const { container, events, save } = await liveHost({ 'a.js': versioned('a', 'a 1') }, { timeout: 2000 });
  save({ 'a.js': versioned('a', 'a 2', '', held()) });
  const change = container.reload('a');
  await soon(() => events.go).toBeDefined();
  expect(container.resolve('a').label).toBe('a 1');
  expect(await change).toMatchObject({ applied: false, diagnostics: [{ code: 'TIMEOUT' }] });
  expect(container.resolve('a').label).toBe('a 1');
});

it('keeps a change whose old version fails to stop, and says so', async () => {
  const { container, save, labels } = await liveHost({
    'a.js': versioned('a', 'a 1', '', `onStop() { throw new Error('stuck'); }`),
  });
  save({ 'a.js': versioned('a', 'a 2') });
  expect(await container.reload('a')).toMatchObject({
    applied: true,
    diagnostics: [{ code: 'STOP_FAILED' }],
  });
  expect(await labels()).toEqual(['a 2']);
});

it('stops an exclusive plug that an open scope still holds before its successor starts', async () => {
  const { container, events } = await liveHost({
    'port.js': versioned('port', 'port', 'exclusive: true'),
    'user.js': versioned('user', 'user', `inject: ['port']`),
  });
  const scope = container.createScope();
  await container.disable('port');
  await container.enable('port');
  await scope.dispose();
  await container.dispose();
  const [up, down] = [
    ['start port', 'start user'],
    ['stop user', 'stop port'],
  ];
  expect(events).toEqual([...down, ...up, ...down]);
});

it('stops every version once at dispose, and rejects the changes that were still queued', async () => {
  const { container, events, save } = await liveHost({ 'a.js': versioned('a', 'a 1') });
  container.createScope();
  save({ 'a.js': versioned('a', 'a 2') });
  await container.reload('a');
  save({ 'a.js': `await new Promise((go) => (events.go = go)); ${versioned('a', 'a 3')}` });
  const changes = [container.reload('a'), container.remove('a')].map((each) =>
    each.catch(({ code }) => code),
  );
  await soon(() => events.go).toBeDefined();
  const disposal = container.dispose();
  events.go();
  await disposal;
  expect(await Promise.all(changes)).toEqual(['DISPOSED', 'DISPOSED']);
  expect([...events]).toEqual(['start a 2', 'stop a 1', 'stop a 2']);
});

describe('in a lazy container', () => {
  it('imports no plug for a reload of one that is not in use', async () => {
    const { container, save, labels } = await liveHost({ 'a.js': versioned('a', 'a 1') }, { lazy: true });
    save({ 'a.js': versioned('a', 'a 2') });
    await container.reload('a');
    expect(container.plugs()).toMatchObject([{ state: 'listed' }]);
    expect(await labels()).toEqual(['a 2']);
  });

  it('keeps one copy of a helper that a request imported during a change that was refused', async () => {
    const user = (id) => `import { state } from './state.js'; ${versioned(id, id, '', 'state = state;')}`;
    const { container, events, save } = await liveHost(
      {
        'a.js': versioned('a', 'a'),
        'b.js': user('b'),
        'c.js': user('c'),
        'state.js': 'export const state = {};',
      },
      { lazy: true },
    );
    await container.resolveAsync('a');
    save({ 'a.js': versioned('a', 'bad', '', held(`throw new Error('no');`)) });
    const change = container.reload('a');
    await soon(() => events.go).toBeDefined();
    const b = await container.resolveAsync('b');
    events.go();
    expect((await change).applied).toBe(false);
    expect((await container.resolveAsync('c')).state).toBe(b.state);
  });
});

describe.each([{ reloadable: false }, { reloadable: true }, { lazy: true }])('texts, with %j', (mode) => {
  const rule = (label) => `import { Plug } from 'plugwell'; import { word } from './word';
    export default Plug('any', { id: 'rule' })(class { label: string = '${label} ' + word(); });`;
  const word = (text) => `import './rule.js'; export const word = (): string => '${text}';`;

  it('import each other in a cycle, outlast a reload, and can be removed and added again', async () => {
    const { container, labels } = await liveHost({ 'none.js': '' }, mode);
    await container.add({ sources: { 'db/rule.ts': rule('one'), 'db/word.ts': word('a') } });
    if (mode.reloadable !== false) await container.reload();
    expect(await labels()).toEqual(['one a']);
    await container.remove('rule');
    await container.add({ sources: { 'db/word.ts': word('b') } });
    expect(await labels()).toEqual([]);
    await container.add({ sources: { 'db/rule.ts': rule('two') } });
    expect(await labels()).toEqual(['two b']);
  });

  it('are refused with one that they import missing, and leave nothing behind', async () => {
    const { container, labels } = await liveHost({ 'none.js': '' }, mode);
    const { applied, diagnostics } = await container.add({ sources: { 'rule.ts': rule('one') } });
    expect([applied, diagnostics[0].message]).toEqual([false, expect.stringContaining('"./word"')]);
    await container.add({ sources: { 'rule.ts': rule('two'), 'word.ts': word('a') } });
    expect(await labels()).toEqual(['two a']);
    expect(faultsOf(container)).toEqual([]);
  });
});
