import { describe, expect, it, vi } from 'vitest';
import { all, factory, later, perScope, value, wrapped } from './in-process.js';
import { boom, gate, holder, logging, never, plug, start, thrownBy, turn } from './in-process.js';

const binding = {
  get: (target, key) => (typeof target[key] === 'function' ? target[key].bind(target) : target[key]),
};

describe('an instance starts once and stops once', () => {
  it.each([
    ['as it is', 'store', (store) => store],
    ['out of a collection', all('store'), ([store]) => store],
    ['through a getter', later(() => 'store'), (get) => get()],
    ['as a property of a dependency', 'user', (user) => user.given[0]],
    ['by a promise', 'store', async (store) => store],
    ['in a Proxy', 'store', (store) => new Proxy(store, {})],
    ['in a Proxy that binds its methods', all('store'), ([store]) => new Proxy(store, binding)],
    ['as a prototype', 'store', (store) => Object.create(store)],
  ])('when a factory hands it on %s', async (_, need, pick) => {
    const log = [];
    const container = await start(
      [plug('store', {}, logging(log, 'store')), plug('user', { inject: ['store'] })],
      {
        provide: [factory('alias', pick, { inject: [need] })],
      },
    );
    expect(container.resolve('alias').id).toBe('store');
    expect(Reflect.ownKeys(container.resolve('store'))).toEqual(['id', 'given']);
    await container.dispose();
    expect(log).toEqual(['start store', 'stop store']);
  });

  it.each([
    ['the plug itself', (inner) => inner],
    ['a Proxy of the plug', (inner) => new Proxy(inner, binding)],
    [
      'a Proxy of itself that forwards',
      (inner, self) => new Proxy(self, { get: (own, key) => own[key] ?? inner[key] }),
    ],
  ])("when a wrapper's constructor returns %s", async (_, wrap) => {
    const log = [];
    class Wrapper {
      constructor(inner) {
        return wrap(inner, this);
      }
    }
    const container = await start([
      plug('store', { lifetime: 'transient' }, logging(log, 'store')),
      plug('wrapper', { inject: [wrapped('store')] }, Wrapper),
    ]);
    container.resolve('store');
    await container.dispose();
    expect(log).toEqual(['start store', 'stop store']);
  });

  it('and so does what stands in for it, with the hooks that are its own', async () => {
    const log = [];
    const Store = logging(log, 'store');
    const container = await start([plug('store', {}, Store)], {
      provide: [
        factory('view', (store) => Object.create(store, { onStop: { value: () => log.push('stop view') } }), {
          inject: ['store'],
        }),
        factory('twin', (store) => new Store(store), { inject: ['store'] }),
      ],
    });
    await container.dispose();
    expect(log.toSorted()).toEqual(['start store', 'start store', 'stop store', 'stop store', 'stop view']);
  });

  it('when a constructor returns the same one thousands of times', async () => {
    const log = [];
    const only = new (logging(log, 'pool'))();
    class Pool {
      constructor() {
        return only;
      }
    }
    const container = await start([plug('pool', { lifetime: 'transient' }, Pool)]);
    for (let count = 0; count < 1100; count++) container.resolve('pool');
    await container.dispose();
    expect(log).toEqual(['start pool', 'stop pool']);
  });

  it('when its class is hot, and a factory hands it on', async () => {
    const log = [];
    const container = await start([plug('job', { lifetime: 'transient' }, logging(log, 'job'))], {
      provide: [factory('next', (get) => get(), { inject: [later(() => 'job')], lifetime: 'transient' })],
    });
    for (let count = 0; count < 1100; count++) container.resolve('job');
    container.resolve('next');
    await container.dispose();
    expect(log).toHaveLength(2 * 1101);
  });

  it('when it is scoped, its class is hot, and a factory hands it on', async () => {
    const log = [];
    const container = await start([plug('job', { lifetime: 'scoped' }, logging(log, 'job'))], {
      provide: [factory('next', (get) => get(), { inject: [later(() => 'job')], lifetime: 'transient' })],
    });
    for (let count = 0; count < 1100; count++) container.createScope().resolve('job');
    container.createScope().resolve('next');
    await container.dispose();
    expect(log).toHaveLength(2 * 1101);
  });

  it('with the last of the scopes that share it, and starts anew after that', async () => {
    const log = [];
    const shared = new (logging(log, 'shared', { onStart: turn }))();
    const container = await start([], { provide: [factory('shared', () => shared, { lifetime: 'scoped' })] });
    const [first, second, third] = [1, 2, 3].map(() => container.createScope());
    const racing = [first.resolveAsync('shared'), second.resolveAsync('shared')];
    await racing[1];
    expect(log).toEqual(['start shared']);
    await first.dispose();
    expect(log).toEqual(['start shared']);
    await second.dispose();
    await third.resolveAsync('shared');
    expect(log).toEqual(['start shared', 'stop shared', 'start shared']);
  });

  it('after the users of every factory that returns it', async () => {
    const log = [];
    const shared = new (logging(log, 'shared'))();
    const container = await start(
      [plug('user', { inject: ['a'], lifetime: 'scoped' }, logging(log, 'user'))],
      {
        provide: [
          factory('a', () => shared, { lifetime: 'scoped' }),
          factory('z', () => shared, { lifetime: 'scoped', inject: [later(() => 'user')] }),
        ],
      },
    );
    const scope = container.createScope();
    for (const token of ['z', 'user']) scope.resolve(token);
    await scope.dispose();
    expect(log).toEqual(['start shared', 'start user', 'stop user', 'stop shared']);
  });

  it('though an open scope has been handed it, when it is exclusive and is replaced', async () => {
    const log = [];
    const port = (id) => plug(id, { as: 'port', exclusive: true }, logging(log, id));
    const container = await start([port('old')], {
      provide: [factory('alias', (get) => get(), { inject: [later(() => 'old')], lifetime: 'scoped' })],
    });
    container.createScope().resolve('alias');
    await container.remove('old');
    await container.add({ modules: [port('new')] });
    expect(log).toEqual(['start old', 'stop old', 'start new']);
  });
});

it("never starts or stops the host's values, whoever hands them on", async () => {
  const log = [];
  const [given, user] = ['given', 'user'].map((id) => new (logging(log, id))());
  const alias = (token) =>
    factory(`${token} alias`, (get) => get(), { inject: [later(() => token)], lifetime: 'scoped' });
  const container = await start([], {
    provide: [value('given', given), perScope('user'), alias('given'), alias('user')],
  });
  const scope = container.createScope([value('user', user)]);
  expect([scope.resolve('given alias'), scope.resolve('user alias')]).toEqual([given, user]);
  await container.dispose();
  expect(log).toEqual([]);
});

it('runs a stop hook that onStart has set, and one function under two names once', async () => {
  const close = vi.fn();
  class Late {
    onStart() {
      this.onStop = this[Symbol.dispose] = close;
    }
  }
  await (await start([plug('late', {}, Late)])).dispose();
  expect(close).toHaveBeenCalledOnce();
});

it('tries the start of a shared object again after it has failed', async () => {
  const shared = { onStart: vi.fn().mockImplementationOnce(boom) };
  const container = await start([], {
    provide: [factory('shared', () => shared, { lifetime: 'transient' })],
  });
  expect(thrownBy(() => container.resolve('shared')).code).toBe('START_FAILED');
  for (const _ of [1, 2]) container.resolve('shared');
  expect(shared.onStart).toHaveBeenCalledTimes(2);
});

it('stops what a factory makes too late, but not what it hands on too late', async () => {
  const log = [];
  const { open, opened } = gate();
  await start([plug('store', {}, logging(log, 'store'))], {
    timeout: 5,
    provide: [
      factory('made', () => opened.then(() => new (logging(log, 'made'))())),
      factory('alias', (store) => opened.then(() => store), { inject: ['store'] }),
    ],
  });
  open();
  await turn();
  expect(log).toEqual(['start store', 'stop made']);
});

describe.each(['singleton', 'scoped', 'transient'])('what was built for a %s that fails', (lifetime) => {
  const parts = (log, hooks) => [
    plug('shared', {}, logging(log, 'shared')),
    plug('socket', { lifetime: 'transient' }, logging(log, 'socket', hooks)),
    plug('client', { lifetime: 'transient', inject: ['socket', 'shared'] }, logging(log, 'client')),
  ];
  const stopsIn = (log) => log.filter((each) => each.startsWith('stop'));

  it.each([
    [
      'to construct',
      class {
        field = boom();
      },
    ],
    [
      'to start',
      class {
        onStart = boom;
      },
    ],
    [
      'to start later',
      class {
        onStart = async () => boom();
      },
    ],
    [
      'to start in time',
      class {
        onStart = never;
      },
    ],
  ])('%s has stopped when the failure is known', async (_, Base) => {
    const log = [];
    const failing = plug('a', { lifetime, inject: ['client'] }, class extends Base {});
    const container = await start([...parts(log, { onStop: async () => {} }), failing], { timeout: 10 });
    expect(await container.createScope().resolveAllAsync('a')).toEqual([]);
    expect(stopsIn(log)).toEqual(['stop client', 'stop socket']);
    await container.dispose();
    expect(stopsIn(log)).toEqual(['stop client', 'stop socket', 'stop shared']);
  });

  it('is stopped once it has started, if another dependency fails before that', async () => {
    const log = [];
    const container = await start([
      ...parts(log, { onStart: turn }),
      plug(
        'broken',
        { lifetime: 'transient' },
        class {
          field = boom();
        },
      ),
      plug('a', { lifetime, inject: ['client', 'broken'] }),
    ]);
    await container.createScope().resolveAllAsync('a');
    expect(log).toEqual(['start shared', 'start socket', 'stop socket']);
    expect(container.heard).toEqual(['CONSTRUCT_FAILED broken', 'DEPENDENCY_REJECTED a']);
  });
});

it.each([0, 2, 1100].flatMap((builds) => ['scoped', 'transient'].map((lifetime) => [lifetime, builds])))(
  'stops the transients of a %s that fails after %i builds, and nothing else in its scope',
  async (lifetime, builds) => {
    const log = [];
    let isBroken = false;
    const container = await start([
      plug('own', { lifetime: 'transient' }, logging(log, 'own')),
      plug('other', { lifetime: 'transient' }, logging(log, 'other')),
      plug('session', { lifetime: 'scoped', inject: ['other'] }, logging(log, 'session')),
      plug(
        'a',
        { lifetime, inject: ['own', 'session'] },
        logging(log, 'a', { onStart: () => isBroken && boom() }),
      ),
    ]);
    for (let count = 0; count < builds; count++) container.createScope().resolve('a');
    const scope = container.createScope();
    scope.resolve('other');
    isBroken = true;
    log.length = 0;
    expect(thrownBy(() => scope.resolve('a')).code).toBe('START_FAILED');
    expect(log).toEqual(['start own', 'start other', 'start session', 'stop own']);
    expect(container.heard).toEqual(['START_FAILED a']);
    await scope.dispose();
    expect(log.slice(4)).toEqual(['stop session', 'stop other', 'stop other']);
  },
);

it("stops a failed wrapper's transients, and leaves the plug serving", async () => {
  const log = [];
  const container = await start([
    plug('store', { lifetime: 'transient' }, logging(log, 'store')),
    plug('part', { lifetime: 'transient' }, logging(log, 'part')),
    plug(
      'wrapper',
      { inject: [wrapped('store'), 'part'] },
      class extends holder('wrapper') {
        onStart = boom;
      },
    ),
  ]);
  expect(container.resolve('store').id).toBe('store');
  expect(log).toEqual(['start store', 'start part', 'stop part']);
});
