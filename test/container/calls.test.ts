import { describe, expect, it, vi } from 'vitest';
import { calls, contract, later, wrapped } from './in-process.js';
import { boom, gate, holder, listen, logging, never, plug, start, thrownBy, turn } from './in-process.js';

/** Listeners by id, each with its function as the method `on`. */
const listeners = (methods, options = {}) =>
  Object.entries(methods).map(([id, on]) =>
    plug(
      id,
      { as: 'listener', ...options },
      class extends holder(id) {
        on = on;
      },
    ),
  );

const on = (listener) => listener.on();
const briefly = (outcomes) =>
  outcomes.map(
    (each) => `${each.id} ${'error' in each ? (each.error.code ?? each.error.message) : each.value}`,
  );

describe.each(['each', 'eachSync'])('%s', (method) => {
  const call = async (from, options) => from.calls('listener')[method](on, options);

  it.each(['singleton', 'scoped', 'transient'])(
    'gives an outcome for each %s in order, and names the one that throws',
    async (lifetime) => {
      const container = await start(listeners({ a: () => 1, b: boom, c() {}, d: () => null }, { lifetime }));
      const scope = container.createScope();
      for (const _ of [1, 2]) {
        expect(await call(scope)).toStrictEqual([
          { id: 'a', value: 1 },
          { id: 'b', error: new Error('boom') },
          { id: 'c', value: undefined },
          { id: 'd', value: null },
        ]);
      }
      expect(container.heard).toEqual(['CALL_FAILED b', 'CALL_FAILED b']);
      expect(container.diagnostics).toMatchObject([
        {
          message: expect.stringMatching(/^"b" failed in a call: boom\.\n {2}Fix the plug/),
          cause: { message: 'boom' },
        },
      ]);
    },
  );

  it.each([
    [{ failFast: true }, {}],
    [undefined, { strict: true }],
  ])('throws at the first failure with the options %j in a host with %j', async (options, host) => {
    const last = vi.fn();
    const container = await start(listeners({ a: boom, b: last }), host);
    await expect(call(container, options)).rejects.toMatchObject({
      code: 'CALL_FAILED',
      id: 'a',
      cause: { message: 'boom' },
    });
    expect(last).not.toHaveBeenCalled();
  });

  it('names a plug that cannot be built or needs a scope, and lets neither pass a veto', async () => {
    const container = await start([
      plug(
        'a',
        { as: 'listener' },
        class {
          field = boom();
        },
      ),
      ...listeners({ b: () => 2 }, { lifetime: 'scoped' }),
      ...listeners({ c: () => 3 }),
    ]);
    expect(briefly(await call(container))).toEqual(['a CONSTRUCT_FAILED', 'b SCOPE_REQUIRED', 'c 3']);
    expect(container.heard).toEqual(['CONSTRUCT_FAILED a', 'SCOPE_REQUIRED b']);
    expect(container.diagnostics[1].message).toMatch(
      /^"b" could not be called: .*\n {2}Use the calls of a scope/,
    );
    await expect(call(container, { failFast: true })).rejects.toMatchObject({ code: 'CALL_FAILED', id: 'a' });
  });

  it('takes a refusal that a plug runs into for that plug’s failure', async () => {
    const container = await start([
      ...listeners({ a: () => container.resolve('slow') }),
      plug(
        'slow',
        { lifetime: 'transient' },
        class {
          async onStart() {}
        },
      ),
    ]);
    expect(briefly(await call(container))).toEqual(['a ASYNC_REQUIRED']);
    expect(container.heard).toEqual(['CALL_FAILED a']);
  });

  it('publishes each plug’s call', async () => {
    const container = await start(listeners({ a: () => 1, b: () => 2, c: boom }));
    await call(container);
    const events = listen('plugwell:call');
    expect(briefly(await call(container))).toEqual(['a 1', 'b 2', 'c boom']);
    expect(events.map(({ id, error }) => [id, error?.message])).toEqual([
      ['a', undefined],
      ['b', undefined],
      ['c', 'boom'],
    ]);
  });

  it.each(['container', 'scope'])('calls no plug after the %s is disposed', async (which) => {
    const last = vi.fn();
    const container = await start(listeners({ a: () => void resolver.dispose(), b: last }));
    const resolver = which === 'scope' ? container.createScope() : container;
    resolver.resolveAll('listener');
    const held = resolver.calls('listener');
    for (const _ of [1, 2])
      await expect((async () => held[method](on))()).rejects.toMatchObject({ code: 'DISPOSED' });
    expect(last).not.toHaveBeenCalled();
    expect(container.heard).toEqual([]);
  });

  it('refuses an incomplete list under strict', async () => {
    const Old = contract('app.Listener', { version: '1.0.0' });
    const container = await start([plug('a', { as: Old })], { strict: true });
    const held = container.calls(contract('app.Listener', { version: '2.0.0' }));
    await expect((async () => held[method](on))()).rejects.toThrow(
      'Some implementations of app.Listener were left out',
    );
  });
});

it.each(['first', 'firstSync'])(
  '%s stops at the first value, and builds no plug beyond it',
  async (method) => {
    const container = await start(listeners({ a() {}, b: boom, c: () => false, d: () => 4 }));
    for (const _ of [1, 2])
      expect(await container.calls('listener')[method](on)).toEqual({ id: 'c', value: false });
    expect(container.plugs('listener').at(-1).state).toBe('imported');
    container.resolve('d');
    expect(await container.calls('listener')[method](on)).toEqual({ id: 'c', value: false });
    expect(await container.calls('listener')[method](() => {})).toBeUndefined();
    expect(await container.calls('listener')[method](boom)).toBeUndefined();
    expect(await container.calls('nothing')[method](on)).toBeUndefined();
  },
);

it('waits for each plug before it calls the next, unless parallel', async () => {
  const log = [];
  const slow = async () => (await turn(), log.push('slow'), 'slow');
  const container = await start(
    listeners({ a: slow, b: async () => (log.push('quick'), 'quick'), c: async () => boom() }),
  );
  for (const parallel of [false, false, true])
    expect(briefly(await container.calls('listener').each(on, { parallel }))).toEqual([
      'a slow',
      'b quick',
      'c boom',
    ]);
  expect(log).toEqual(['slow', 'quick', 'slow', 'quick', 'quick', 'slow']);
});

it.each([
  [{ timeout: 5 }, {}],
  [{ timeout: 5, parallel: true }, {}],
  [undefined, { timeout: 5 }],
])(
  'gives up on a plug that hangs with the options %j in a host with %j, and ignores its late answer',
  async (options, host) => {
    const { open, opened } = gate();
    const last = vi.fn(async () => 4);
    const container = await start(listeners({ a: async () => 1, b: () => opened, c: never, d: last }), host);
    container.resolveAll('listener');
    const outcomes = await container.calls('listener').each(on, options);
    open('late');
    await turn();
    expect(briefly(outcomes)).toEqual(['a 1', 'b TIMEOUT', 'c TIMEOUT', 'd 4']);
    expect(outcomes[1].error.message).toMatch(/^"b" had not answered a call after 5 ms\.\n {2}Fix the plug/);
    expect(container.heard).toEqual(['TIMEOUT b', 'TIMEOUT c']);
    expect(last).toHaveBeenCalledOnce();
  },
);

it('gives each plug the whole timeout, sets no limit for Infinity, and leaves no timer', async () => {
  const sleep = () => new Promise((resolve) => setTimeout(resolve, 80, 'done'));
  const container = await start(listeners({ a: sleep, b: sleep, c: async () => 'done' }));
  container.resolveAll('listener');
  vi.useFakeTimers();
  try {
    const calling = [100, Infinity].map((timeout) => container.calls('listener').each(on, { timeout }));
    calling.push(container.calls('c').each(async () => boom()));
    await vi.advanceTimersByTimeAsync(170);
    expect(briefly((await Promise.all(calling)).flat())).toEqual(
      [...'abcabc'].map((id) => `${id} done`).concat('c boom'),
    );
    expect(vi.getTimerCount()).toBe(0);
  } finally {
    vi.useRealTimers();
  }
});

it('publishes a call that hangs', async () => {
  const events = listen('plugwell:call');
  await (await start(listeners({ a: never }))).calls('listener').each(on, { timeout: 1 });
  expect(events).toMatchObject([{ id: 'a', error: { code: 'TIMEOUT' } }]);
});

it('never takes a promise for a synchronous answer', async () => {
  const container = await start(listeners({ a: async () => boom(), b: () => ({}) }));
  expect(container.calls('listener').firstSync(on)).toEqual({ id: 'b', value: {} });
  expect(container.diagnostics[0].message).toContain('it returned a promise');
});

it('waits for a plug to start, which a synchronous call refuses to', async () => {
  const container = await start([
    plug(
      'a',
      { lifetime: 'transient' },
      class {
        async onStart() {}
      },
    ),
  ]);
  expect(thrownBy(() => container.calls('a').eachSync(() => 1)).code).toBe('ASYNC_REQUIRED');
  expect(await container.calls('a').each(() => 1)).toEqual([{ id: 'a', value: 1 }]);
});

it('applies filters and wrappers, and names the plug inside', async () => {
  const container = await start([
    ...listeners({ a: () => 1, b: () => 2 }),
    plug(
      'twice',
      { inject: [wrapped('listener')] },
      class extends holder() {
        on = () => 2 * this.given[0].on();
      },
    ),
    plug('user', {
      inject: [calls('listener', { where: ({ id }) => id === 'a' }), later(() => calls('listener'))],
    }),
  ]);
  const [filtered, getAll] = container.resolve('user').given;
  const outcomes = [container.calls('listener', { id: 'b' }), filtered, getAll()].flatMap((each) =>
    each.eachSync(on),
  );
  expect(briefly(outcomes)).toEqual(['b 4', 'a 2', 'a 2', 'b 4']);
});

it('sees changes without rebuilding its holder, and uses the scope of a scoped holder', async () => {
  const container = await start([
    plug('bus', { inject: [calls('listener')] }),
    plug('request', { lifetime: 'scoped', inject: [calls('listener')] }),
  ]);
  const bus = container.resolve('bus');
  expect(bus.given[0].eachSync(on)).toEqual([]);
  expect(await container.add({ modules: listeners({ a: () => 1 }) })).toMatchObject({
    added: ['a'],
    replaced: [],
  });
  expect(briefly(bus.given[0].eachSync(on))).toEqual(['a 1']);

  await container.add({ modules: listeners({ b() {} }, { lifetime: 'scoped' }) });
  const scope = container.createScope();
  expect(scope.resolve('request').given[0].eachSync((each) => each)[1].value).toBe(scope.resolve('b'));
});

it.each([false, true])('finishes on the versions that it began with, parallel: %s', async (parallel) => {
  const log = [];
  const { open, opened } = gate();
  const container = await start(['a', 'b'].map((id) => plug(id, { as: 'listener' }, logging(log, id))));
  container.calls('listener').eachSync(() => {});
  const calling = container
    .calls('listener')
    .each(({ id }) => opened.then(() => log.push(`called ${id}`)), { parallel });
  await container.remove('b');
  await turn();
  open();
  await calling;
  await turn();
  expect(log.slice(2)).toEqual(['called a', 'called b', 'stop b']);
});

it.each([
  [(from) => from.calls(undefined), 'must be a contract, a class'],
  [(from) => from.calls('a', { ids: [] }), 'there is no option "ids"'],
  [(from) => from.calls('a').each('saved'), 'calls: the first argument must be a function'],
  [
    (from) => from.calls('a').each(on, { timeout: 0 }),
    'calls: the option "timeout" must be a number of milliseconds',
  ],
  [(from) => from.calls('a').each(on, { timeout: '5' }), '"timeout" must be a number of milliseconds'],
  [
    (from) => from.calls('a').eachSync(on, { timeout: 5 }),
    'there is no option "timeout". Use one of: failFast.',
  ],
  [(from) => from.calls('a').first(on, { parallel: true }), 'there is no option "parallel"'],
])('refuses %s', async (use, message) => {
  await expect(start([]).then(use)).rejects.toMatchObject({
    code: 'INVALID_OPTION',
    message: expect.stringContaining(message),
  });
});
