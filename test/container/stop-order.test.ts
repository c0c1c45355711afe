import { expect, it, vi } from 'vitest';
import { boom, gate, logging, plug, start, thrownBy, turn, wrapped } from './in-process.js';

const stopsIn = (log) => log.filter((each) => each.startsWith('stop'));

it.each(['scope', 'container'])(
  'stops dependents first when the %s begins to stop before the other',
  async (first) => {
    const log = [];
    const { open, opened } = gate();
    const container = await start([
      plug('database', {}, logging(log, 'database')),
      plug(
        'transaction',
        { lifetime: 'scoped', inject: ['database'] },
        logging(log, 'transaction', { onStop: () => opened }),
      ),
    ]);
    const scope = container.createScope();
    scope.resolve('transaction');
    const done = vi.fn();
    for (const each of first === 'scope' ? [scope, container] : [container, scope]) {
      void each.dispose().then(done);
      await turn();
    }
    expect(done).not.toHaveBeenCalled();
    open();
    await container.dispose();
    expect(stopsIn(log)).toEqual(['stop transaction', 'stop database']);
  },
);

it('waits in dispose for the transients of a failed build that are still stopping', async () => {
  const log = [];
  const container = await start([
    plug('database', {}, logging(log, 'database')),
    plug('cursor', { lifetime: 'transient', inject: ['database'] }, logging(log, 'cursor', { onStop: turn })),
    plug(
      'a',
      { inject: ['cursor'] },
      class {
        field = boom();
      },
    ),
  ]);
  thrownBy(() => container.resolve('a'));
  await container.dispose();
  expect(stopsIn(log)).toEqual(['stop cursor', 'stop database']);
});

it('stops a scope in order when a change has replaced some of its plugs and moved the others', async () => {
  const log = [];
  const scoped = (id, inject = []) => plug(id, { lifetime: 'scoped', inject }, logging(log, id));
  const container = await start([
    scoped('kept'),
    scoped('wrapper', [wrapped('kept')]),
    scoped('user', ['kept']),
  ]);
  const scope = container.createScope();
  scope.resolve('user');
  await container.remove('wrapper');
  await container.add({ modules: [...'abcde'].map((id) => plug(id)) });
  await scope.dispose();
  expect(stopsIn(log)).toEqual(['stop user', 'stop wrapper', 'stop kept']);
});

it.each(['resolveAsync', 'resolveAllAsync'])(
  'lets %s finish on what a change replaces meanwhile',
  async (method) => {
    const log = [];
    const { open, opened } = gate();
    const container = await start([
      plug('database', {}, logging(log, 'database')),
      plug('slow', { lifetime: 'transient' }, logging([], 'slow', { onStart: () => opened })),
      plug('job', { lifetime: 'transient', inject: ['database', 'slow'] }, logging(log, 'job')),
    ]);
    const resolving = container[method]('job');
    await container.remove('database');
    open();
    await resolving;
    await turn();
    expect(log).toEqual(['start database', 'start job', 'stop job', 'stop database']);
  },
);

it('stops the transients of a removed plug that the host asked for, and no others', async () => {
  const log = [];
  const container = await start(
    ['a', 'b'].map((id) => plug(id, { lifetime: 'transient' }, logging(log, id))),
  );
  for (const id of ['a', 'b']) container.resolve(id);
  await container.remove('a');
  expect(stopsIn(log)).toEqual(['stop a']);
  await container.dispose();
  expect(stopsIn(log)).toEqual(['stop a', 'stop b']);
});

it('warns of a scope that keeps old versions alive, until it is disposed', async () => {
  const container = await start([plug('a'), plug('b')], { timeout: 5 });
  const scope = container.createScope();
  await container.add({ modules: [plug('c')] });
  await new Promise((resolve) => setTimeout(resolve, 15));
  expect(container.heard).toEqual([]);

  await container.remove('a');
  await vi.waitFor(() => expect(container.heard).toEqual(['TIMEOUT']), { interval: 2 });
  expect(container.diagnostics).toMatchObject([
    {
      severity: 'warning',
      message: expect.stringMatching(/after 5 ms, and keeps old versions alive: "a"\.\n {2}Dispose/),
    },
  ]);
  await scope.dispose();
  expect(container.diagnostics).toEqual([]);
});
