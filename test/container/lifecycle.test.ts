import { setTimeout as sleep } from 'node:timers/promises';
import { discover, factory, later, value } from 'plugwell';
import { expect, it, vi } from 'vitest';
import { faultsOf, plug, start, thrownBy } from '../support/plugs.js';

function recording(events, id, options, hooks = {}) {
  class Recorder {
    async onStart() {
      await hooks.start?.();
      events.push(`start ${id}`);
    }
    onStop() {
      events.push(`stop ${id}`);
      return hooks.stop?.();
    }
  }
  return plug(id, [id, 'any'], Recorder, options);
}

const never = () => new Promise(() => {});

it('starts dependencies first and stops them last, so that resolveAll need not wait', async () => {
  const events = [];
  const container = await start({
    modules: [
      recording(events, 'a', { inject: ['b'] }),
      recording(events, 'b', {}, { start: () => sleep(5) }),
    ],
  });
  expect(container.resolveAll('any')).toHaveLength(2);
  await container.dispose();
  expect(events).toEqual(['start b', 'start a', 'stop a', 'stop b']);
});

it('keeps that order for later, before and after', async () => {
  const events = [];
  const container = await start({
    modules: [
      recording(events, 'a', { inject: [later(() => 'b')] }),
      recording(events, 'b', { after: 'c' }, { start: () => sleep(5) }),
      recording(events, 'c', {}, { start: () => sleep(10) }),
    ],
  });
  await container.dispose();
  expect(events).toEqual(['start c', 'start b', 'start a', 'stop a', 'stop b', 'stop c']);
});

it('runs independent starts side by side', async () => {
  const events = [];
  let release;
  const gate = new Promise((resolve) => (release = resolve));
  await start({
    modules: [
      recording(events, 'a', {}, { start: () => gate }),
      recording(events, 'b', {}, { start: release }),
    ],
  });
  expect(events.toSorted()).toEqual(['start a', 'start b']);
});

it('has callers that race share one start, and hands nobody the instance before it', async () => {
  const events = [];
  const container = await start({
    modules: [recording(events, 'a', { lifetime: 'scoped' }, { start: () => sleep(5) })],
  });
  const scope = container.createScope();
  expect(thrownBy(() => scope.resolve('a')).code).toBe('ASYNC_REQUIRED');
  const racing = [scope.resolveAsync('a'), scope.resolveAsync('a')];
  expect(thrownBy(() => scope.resolveAll('a')).code).toBe('ASYNC_REQUIRED');
  const [first, second] = await Promise.all(racing);
  expect(first).toBe(second);
  expect(events).toEqual(['start a']);
});

it('runs a synchronous onStart within a synchronous resolve', async () => {
  const onStart = vi.fn();
  const container = await start({
    modules: [
      plug(
        'a',
        'a',
        class {
          onStart = onStart;
        },
        { lifetime: 'transient' },
      ),
    ],
  });
  for (let count = 0; count < 3; count++) container.resolve('a');
  expect(onStart).toHaveBeenCalledTimes(3);
});

it('leaves out a start that throws or hangs with its dependents, and starts the rest', async () => {
  const events = [];
  const container = await start({
    timeout: 50,
    modules: [
      recording(events, 'fine'),
      recording(events, 'hangs', {}, { start: never }),
      recording(events, 'throws', {}, { start: () => Promise.reject(new Error('no')) }),
      recording(events, 'user', { inject: ['hangs'] }),
    ],
  });
  expect(container.resolveAll('any')).toHaveLength(1);
  expect(faultsOf(container)).toEqual(['START_FAILED throws', 'TIMEOUT hangs', 'DEPENDENCY_REJECTED user']);
  await container.dispose();
  expect(events).toEqual(['start fine', 'stop fine']);
});

it('stops a plug whose start finishes after the timeout', async () => {
  const events = [];
  let release;
  const gate = new Promise((resolve) => (release = resolve));
  await start({ timeout: 20, modules: [recording(events, 'late', {}, { start: () => gate })] });
  release();
  await vi.waitFor(() => expect(events).toEqual(['start late', 'stop late']));
});

it('stops the others when a stop throws or hangs, and reports it', async () => {
  const events = [];
  const container = await start({
    timeout: 50,
    modules: [
      recording(events, 'base'),
      recording(events, 'hangs', { inject: ['base'] }, { stop: never }),
      recording(events, 'throws', { inject: ['hangs'] }, { stop: () => Promise.reject(new Error('no')) }),
    ],
  });
  await container.dispose();
  expect(events.slice(3)).toEqual(['stop throws', 'stop hangs', 'stop base']);
  expect(faultsOf(container)).toEqual(['STOP_FAILED throws', 'TIMEOUT hangs']);
});

it('honours both dispose symbols, on transients too, and never stops a value', async () => {
  const events = [];
  const container = await start({
    provide: [
      value('given', { onStop: () => events.push('given') }),
      factory('alias', (given) => given, { inject: ['given'] }),
    ],
    modules: [
      plug(
        'a',
        'any',
        class {
          [Symbol.dispose]() {
            events.push('a');
          }
        },
        { lifetime: 'transient' },
      ),
      plug(
        'b',
        'any',
        class {
          async [Symbol.asyncDispose]() {
            events.push('b');
          }
        },
      ),
      plug(
        'unused',
        'unused',
        class {
          onStop() {
            events.push('unused');
          }
        },
      ),
    ],
  });
  container.resolveAll('any');
  container.resolveAll('any');
  await Promise.all([container.dispose(), container.dispose()]);
  expect(events).toEqual(['b', 'a', 'a']);
});

it('awaits a factory at start-up, and stops what it made', async () => {
  const onStop = vi.fn();
  const container = await start({
    provide: [
      factory('db', () => sleep(5, { onStop })),
      factory('bad', () => Promise.reject(new Error('no'))),
    ],
    modules: [
      plug(
        'a',
        'a',
        class {
          constructor(db) {
            this.db = db;
          }
        },
        { inject: ['db'] },
      ),
    ],
  });
  expect(container.resolve('a').db).toEqual({ onStop });
  expect(faultsOf(container)).toEqual(['CONSTRUCT_FAILED provide:"bad"']);
  await container.dispose();
  expect(onStop).toHaveBeenCalledOnce();
});

it('stops all that had started when a strict start-up fails', async () => {
  const events = [];
  const modules = [
    recording(events, 'a'),
    recording(events, 'b', { inject: ['a'] }, { start: () => Promise.reject(new Error('no')) }),
  ];
  await expect(discover({ modules, strict: true, onDiagnostic() {} })).rejects.toMatchObject({
    code: 'START_FAILED',
  });
  expect(events).toEqual(['start a', 'stop a']);
});

it('waits in dispose for a start that is under way, and stops it', async () => {
  const events = [];
  const container = await start({
    modules: [recording(events, 'a', { lifetime: 'transient' }, { start: () => sleep(10) })],
  });
  const resolving = container.resolveAsync('a').catch(() => {});
  await sleep(1);
  await container.dispose();
  await resolving;
  expect(events).toEqual(['start a', 'stop a']);
});

it('refuses every use after dispose', async () => {
  const container = await start({ modules: [plug('a', 'a', class {})] });
  const uses = [
    () => container.resolve('a'),
    () => container.resolveAll('a'),
    () => container.plugs(),
    () => container.createScope(),
  ];
  for (const use of uses) use();
  await container.dispose();
  expect(uses.map((use) => thrownBy(use).code)).toEqual(Array(4).fill('DISPOSED'));
  await expect(container.resolveAsync('a')).rejects.toMatchObject({ code: 'DISPOSED' });
});

it('reports a getter that closes a cycle inside a constructor', async () => {
  const container = await start({
    modules: [
      plug(
        'a',
        'a',
        class {
          constructor(getB) {
            getB();
          }
        },
        { inject: [later(() => 'b')] },
      ),
      plug('b', 'b', class {}, { inject: ['a'] }),
    ],
  });
  expect(thrownBy(() => container.resolve('a')).message).toContain('asked for while it was being built');
});

it('gives a transient a new try each time, and keeps one diagnostic of it', async () => {
  let count = 0;
  const heard = [];
  const container = await start({
    onDiagnostic: (each) => heard.push(each.code),
    modules: [
      plug(
        'a',
        'a',
        class {
          constructor() {
            if (count++ % 2) throw new Error(`try ${count}`);
          }
        },
        { lifetime: 'transient' },
      ),
    ],
  });
  expect(Array.from({ length: 5 }, () => container.resolveAll('a').length)).toEqual([1, 0, 1, 0, 1]);
  expect(heard).toEqual(['CONSTRUCT_FAILED', 'CONSTRUCT_FAILED']);
  expect(faultsOf(container)).toEqual(['CONSTRUCT_FAILED a']);
});

it('shares nothing between two hosts in one process', async () => {
  const A = plug('a', 'a', class {});
  const [one, two, empty] = await Promise.all([[A], [A], []].map((modules) => start({ modules })));
  expect(one.resolve('a')).not.toBe(two.resolve('a'));
  expect(empty.resolveAll('a')).toEqual([]);
  expect(Object.isFrozen(one.resolveAll('a'))).toBe(true);
});
