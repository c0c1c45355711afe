import { describe, expect, it } from 'vitest';
import { PlugContext, all, described, factory, later, wrapped } from './in-process.js';
import { boom, holder, logging, never, plug, service, start, thrownBy } from './in-process.js';

/** A class that logs the abort of its signal, and defers two things. */
const tidy = (log, Base = logging(log, 'a')) =>
  class extends Base {
    constructor(context) {
      super(context);
      context.signal.addEventListener('abort', () => log.push('abort'));
      context.defer(() => log.push('undo 1'));
      context.defer(async () => (await Promise.resolve(), log.push('undo 2')));
    }
  };

it('says who the plug is', async () => {
  const A = plug('a', { inject: [PlugContext], metadata: { keys: 'F1' } });
  const container = await start({ './a.js': { A }, './b.js': { B: plug('b', { inject: [PlugContext] }) } });
  expect(container.resolve('a').given).toMatchObject([
    { id: 'a', displayName: 'a', metadata: { keys: 'F1' }, file: 'a.js', signal: { aborted: false } },
  ]);
  expect(container.resolve('b').given[0].metadata).toEqual({});
});

describe.each(['singleton', 'scoped', 'transient'])('for a %s', (lifetime) => {
  it.each(['dispose', 'remove'])('aborts, stops, and then undoes in reverse on %s', async (how) => {
    const log = [];
    const container = await start([plug('a', { lifetime, inject: [PlugContext] }, tidy(log))]);
    (lifetime === 'scoped' ? container.createScope() : container).resolve('a');
    await container[how]('a');
    if (lifetime === 'scoped') await container.dispose();
    expect(log).toEqual(['start a', 'abort', 'stop a', 'undo 2', 'undo 1']);
  });

  it.each([
    [
      'build',
      (log) =>
        class extends tidy(log, holder()) {
          field = boom();
        },
    ],
    [
      'start',
      (log) =>
        class extends tidy(log, holder()) {
          onStart = async () => boom();
        },
    ],
    [
      'start in time',
      (log) =>
        class extends tidy(log, holder()) {
          onStart = never;
        },
    ],
  ])('cleans up when it fails to %s', async (_, make) => {
    const log = [];
    const container = await start([plug('a', { lifetime, inject: [PlugContext] }, make(log))], {
      timeout: 5,
    });
    await container.createScope().resolveAllAsync('a');
    expect(log).toEqual(['abort', 'undo 2', 'undo 1']);
  });
});

it('undoes after onStop and before its dependencies stop, though it was first used late', async () => {
  const log = [];
  const container = await start([
    plug('store', {}, logging(log, 'store')),
    plug('a', { inject: [PlugContext, 'store'] }, logging(log, 'a')),
  ]);
  container.resolve('a').given[0].defer(() => log.push('undo'));
  await container.dispose();
  expect(log.slice(2)).toEqual(['stop a', 'undo', 'stop store']);
});

it.each(['used', 'unused', 'removed'])(
  'runs at once what is deferred after the end of a context that was %s',
  async (kind) => {
    const container = await start([plug('a', { lifetime: 'transient', inject: [PlugContext] })]);
    const [context] = container.resolve('a').given;
    if (kind === 'used') expect(context.signal.aborted).toBe(false);
    await (kind === 'removed' ? container.remove('a') : container.dispose());
    let undone = 0;
    context.defer(() => undone++);
    context.defer(() => undone++);
    expect([context.signal.aborted, undone]).toEqual([true, 2]);
  },
);

it('reports an undo that throws or hangs, and runs the rest', async () => {
  const log = [];
  const container = await start([plug('a', { inject: [PlugContext] })], { timeout: 5 });
  const [context] = container.resolve('a').given;
  for (const undo of [() => log.push('undone'), never, boom]) context.defer(undo);
  expect(thrownBy(() => context.defer(5)).message).toContain(
    'PlugContext.defer(): its argument must be a function',
  );
  await container.dispose();
  expect([...container.heard, ...log]).toEqual(['STOP_FAILED a', 'TIMEOUT a', 'undone']);
});

it('gives a transient the context of the plug for which it is built, however often', async () => {
  const logger = factory('logger', ({ id }) => id, { inject: [PlugContext], lifetime: 'transient' });
  const container = await start(
    [
      service('storage', { lifetime: 'transient', inject: [PlugContext] }),
      service('session', { lifetime: 'scoped', inject: ['logger'] }),
      plug('job', { lifetime: 'transient', inject: ['logger', 'storage', PlugContext, 'session'] }),
      plug('member', { lifetime: 'transient', inject: ['logger'] }),
      plug('inner', { lifetime: 'transient', inject: ['logger'] }),
      plug('wrapper', { inject: ['logger', wrapped('inner')] }),
      plug('menu', {
        inject: [later(() => 'logger'), all('storage'), all('member'), described('member'), 'inner'],
      }),
    ],
    { provide: [logger] },
  );
  const scope = container.createScope();
  const jobs = Array.from({ length: 1100 }, () => scope.resolve('job').given);
  for (const [name, storage, context, session] of [jobs[0], jobs[1], jobs.at(-1)]) {
    expect([name, context.id, session.given[0]]).toEqual(['job', 'job', 'session']);
    expect(storage.given[0]).toBe(context);
  }
  expect(new Set(jobs.map((each) => each[2])).size).toBe(1100);

  const [getLogger, [storage], [member], [item], outer] = container.resolve('menu').given;
  expect([getLogger(), storage.given[0].id]).toEqual(['menu', 'menu']);
  expect([member.given[0], item.resolve().given[0]]).toEqual(['member', 'member']);
  expect([outer.given[0], outer.given[1].given[0]]).toEqual(['wrapper', 'menu']);
  expect(container.resolve('logger')).toBe('provide:"logger"');
});
