import { inspect } from 'node:util';
import { describe, expect, it } from 'vitest';
import {
  all,
  contract,
  described,
  factory,
  later,
  optional,
  perScope,
  value,
  wrapped,
} from './in-process.js';
import { boom, holder, logging, plug, service, start, thrownBy, turn } from './in-process.js';

const idsOf = (list) => list.map((each) => each.id);
const broken = () =>
  class {
    field = boom();
  };

it('finds a plug by its id, alone or with "where"', async () => {
  const container = await start([...'abc'].map((id) => plug(id, { as: 'any' })));
  expect(container.resolve('any', { id: 'b' }).id).toBe('b');
  expect((await container.resolveAsync('any', { where: ({ id }) => id === 'c' })).id).toBe('c');
  expect(container.resolveAll('any', { id: 'b', where: () => false })).toEqual([]);
  expect(idsOf(container.resolveAll('any', { id: 'b' }))).toEqual(['b']);
  expect(idsOf(container.resolveAll('any'))).toEqual(['a', 'b', 'c']);
  expect(idsOf(container.resolveAll('any', { id: 'c' }))).toEqual(['c']);
  expect(thrownBy(() => container.resolve('any')).code).toBe('AMBIGUOUS');
});

it.each([
  [
    ['any'],
    'AMBIGUOUS',
    /^One "any" was asked for, and there are 2: "a", "b"\.\n {2}Pass \{ id \}.*"prefer"/,
  ],
  [
    ['any', { id: 'z' }],
    'NO_MATCH',
    /^No implementation of "any" has the id "z"\.\n {2}Choose from: a, b\.$/,
  ],
  [['any', { where: () => false }], 'NO_MATCH', /^No implementation of "any" passes the filter\./],
  [['any', { id: 'needy' }], 'MISSING_DEPENDENCY', /^"needy" was left out: it needs "absent"/],
  [['needy'], 'MISSING_DEPENDENCY', /^"needy" was left out/],
  [['absent'], 'MISSING_DEPENDENCY', /^Nothing provides "absent"\.\n {2}Add a class/],
  [['scoped'], 'SCOPE_REQUIRED', /^"scoped" is scoped, and was asked for outside a scope\.\n {2}Resolve it/],
  [
    ['slow'],
    'ASYNC_REQUIRED',
    /^"slow" has an asynchronous onStart, and a synchronous call cannot wait\.\n {2}Use resolveAsync/,
  ],
  [['broken'], 'CONSTRUCT_FAILED', /its constructor threw: boom\.\n {2}Fix the constructor\./],
  [['made'], 'CONSTRUCT_FAILED', /its factory threw: boom\.\n {2}Fix the factory\./],
  [['lame'], 'START_FAILED', /its onStart failed: boom\.\n {2}Fix onStart/],
  [[5], 'INVALID_OPTION', /^The token to resolve must be/],
  [['a', { id: 5 }], 'INVALID_OPTION', /^The filter: the option "id"/],
])('says why it cannot resolve %j', async (args, code, message) => {
  const container = await start(
    [
      ...['a', 'b'].map((id) => plug(id, { as: 'any' })),
      plug('needy', { as: 'any', inject: ['absent'] }),
      plug('scoped', { lifetime: 'scoped' }),
      plug(
        'slow',
        { lifetime: 'transient' },
        class {
          async onStart() {}
        },
      ),
      plug('broken', {}, broken()),
      plug(
        'lame',
        {},
        class {
          onStart = boom;
        },
      ),
    ],
    { provide: [factory('made', boom)] },
  );
  for (const _ of [1, 2])
    expect(thrownBy(() => container.resolve(...args))).toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
});

it('lists plugs with their states, and no services', async () => {
  const container = await start([
    plug('a', { as: 'any', version: '1.0.0' }),
    plug('b', { as: 'any' }, broken()),
    plug('c'),
    service('s', { as: 'any' }),
  ]);
  container.resolveAll('any');
  expect(container.plugs().map(({ id, state }) => `${id} ${state}`)).toEqual([
    'a started',
    'b failed',
    'c imported',
  ]);
  expect(container.plugs('any')).toMatchObject([{ id: 'a', version: '1.0.0', metadata: {} }, { id: 'b' }]);
});

it('gives the same frozen list of singletons, and a new list of anything else', async () => {
  const container = await start([
    plug('a', { as: 'mixed' }),
    plug('b', { as: 'mixed', lifetime: 'transient' }),
  ]);
  expect(container.resolveAll('a')).toBe(container.resolveAll('a'));
  expect(container.resolveAll('mixed')[1]).not.toBe(container.resolveAll('mixed')[1]);
  expect([container.resolveAll('b'), await container.resolveAllAsync('b')].map(Object.isFrozen)).toEqual([
    true,
    true,
  ]);
});

it('skips a scoped plug outside a scope with a diagnostic, and throws for it under strict', async () => {
  const modules = [plug('a', { as: 'any', lifetime: 'scoped' }), plug('b', { as: 'any' })];
  const [container, strict] = [await start(modules), await start(modules, { strict: true })];
  expect(idsOf(container.resolveAll('any'))).toEqual(['b']);
  expect(container.diagnostics).toMatchObject([
    {
      code: 'SCOPE_REQUIRED',
      message: expect.stringMatching(/it needs a scope\.\n {2}Call resolveAll on a scope/),
    },
  ]);
  expect(thrownBy(() => strict.resolveAll('any')).code).toBe('SCOPE_REQUIRED');
});

it('forgets lookups once a host has made more tokens than its plugs have, and answers as before', async () => {
  const container = await start([plug('a', { as: contract('app.A') })]);
  const first = container.resolveAll('a');
  for (let count = 0; count < 3000; count++) container.resolveAll(`event:${count}`);
  expect(container.resolveAll('a')).toBe(first);
  for (let count = 0; count < 1100; count++) container.resolveAll(contract('app.A'));
  expect(container.resolveAll('a')).not.toBe(first);
  expect(container.resolveAll('a')).toEqual(first);
});

it('reports once a plug that does not fit the version that is asked for', async () => {
  const container = await start([plug('a', { as: contract('app.A', { version: '1.0.0' }) })]);
  for (const _ of [1, 2]) expect(container.resolveAll(contract('app.A', { version: '2.0.0' }))).toEqual([]);
  expect(container.heard).toEqual(['VERSION_MISMATCH a']);
});

it('takes values only for what a scope can be given, and misses one only when it is needed', async () => {
  const container = await start([plug('a'), service('session', { lifetime: 'scoped' })], {
    provide: [perScope('user')],
  });
  expect(container.createScope([value('session', 'fake')]).resolve('session')).toBe('fake');
  for (const given of [value('a', 1), value('absent', 1), factory('user', () => 1)])
    expect(thrownBy(() => container.createScope([given])).message).toMatch(
      /is not a value that a scope can be given\. Pass provide/,
    );
  expect(thrownBy(() => container.createScope({})).message).toContain(
    'createScope(): its argument must be an array',
  );
  expect(thrownBy(() => container.createScope().resolve('user')).message).toMatch(
    /this scope was given no value for it\.\n {2}Pass one/,
  );
});

describe('a fallback', () => {
  const caches = (Redis, Memory) => [
    plug('redis', { as: 'cache' }, Redis),
    plug('memory', { as: 'cache', fallback: true }, Memory),
    plug('user', { inject: ['cache', optional('cache'), later(() => 'cache')] }),
  ];
  const chosen = async (container) => {
    const [one, maybe, get] = container.resolve('user').given;
    return idsOf([one, maybe, get(), container.resolve('cache'), await container.resolveAsync('cache')]);
  };

  it.each([
    ['works', holder('redis'), 'redis'],
    ['fails to construct', broken(), 'memory'],
    [
      'fails to start',
      class {
        async onStart() {
          boom();
        }
      },
      'memory',
    ],
  ])('serves unless the other works, and here that %s', async (_, Redis, winner) => {
    expect(await chosen(await start(caches(Redis)))).toEqual(Array(5).fill(winner));
  });

  it('that fails too leaves the error of the first choice', async () => {
    const container = await start(caches(broken(), broken()));
    expect(thrownBy(() => container.resolve('cache')).id).toBe('redis');
  });

  it('does not stand in for one that only needs a scope', async () => {
    const container = await start([
      plug('redis', { as: 'cache', lifetime: 'scoped' }),
      plug('memory', { as: 'cache', fallback: true }),
    ]);
    expect(thrownBy(() => container.resolve('cache')).code).toBe('SCOPE_REQUIRED');
  });
});

describe('a collection that many plugs inject', () => {
  const many = (prefix, options) =>
    Array.from({ length: 400 }, (_, at) => plug(`${prefix}${at + 100}`, options));

  it('gives each holder an array of its own to read and change', async () => {
    const container = await start([
      ...many('member', { as: 'member' }),
      plug('unfit', { as: 'member' }, broken()),
      ...many('user', { as: 'user', inject: [all('member'), described('member')] }),
    ]);
    const members = container.resolveAll('member');
    const users = container.resolveAll('user');
    expect(users[399].given[0][7]).toBe(members[7]);
    // Nothing has been copied for the last holder yet.
    expect(inspect(users[399].given, { showProxy: true })).not.toContain('member');
    for (const [list, menu] of [users[0], users[1], users[398], users[399]].map((each) => each.given)) {
      expect([Array.isArray(list), list.length, 0 in list, list.at(-1), idsOf(list)]).toEqual([
        true,
        400,
        true,
        members[399],
        idsOf(members),
      ]);
      list.shift();
      list.push('own');
      expect([Object.keys(list).length, list[0], list[399]]).toEqual([400, members[1], 'own']);
      expect([menu.length, menu[5].resolve()]).toEqual([401, members[5]]);
    }
    expect(Object.freeze(users[397].given[0])).toEqual(members);
  });

  it('is built anew for each holder if a member is transient', async () => {
    const container = await start([
      plug('a', { as: 'member' }),
      plug('b', { as: 'member', lifetime: 'transient' }),
      plug('user', { lifetime: 'transient', inject: [all('member')] }),
    ]);
    const [first, second] = [1, 2].map(() => container.resolve('user').given[0]);
    expect([first[0] === second[0], first[1] === second[1]]).toEqual([true, false]);
  });

  it('is wrapped for every holder, but not in the holder itself', async () => {
    const container = await start([
      ...['a', 'b'].map((id) => plug(id, { as: 'member' })),
      plug('wrapper', { inject: [wrapped('member'), later(() => all('member'))] }),
      plug('user', { inject: [all('member')] }),
    ]);
    const [list] = container.resolve('user').given;
    expect([idsOf(list), idsOf(list[0].given[1]())]).toEqual([
      ['wrapper', 'wrapper'],
      ['a', 'b'],
    ]);
  });

  it('has started before any holder that can reach it through a getter', async () => {
    const log = [];
    await start([
      ...['x', 'y'].map((id) => plug(id, { as: 'member' }, logging(log, id, { onStart: turn }))),
      ...['a', 'b'].map((id) => plug(id, { inject: [later(() => all('member'))] }, logging(log, id))),
    ]);
    expect(log.slice(0, 2)).toEqual(['start x', 'start y']);
  });
});
