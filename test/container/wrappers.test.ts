import { expect, it } from 'vitest';
import { all, later, wrapped } from './in-process.js';
import { logging, plug, start, turn } from './in-process.js';

const wrapper = (log, id, options = {}, token = 'db') =>
  plug(id, { ...options, inject: [wrapped(token), ...(options.inject ?? [])] }, logging(log, id));
const stops = (log) => log.filter((each) => each.startsWith('stop')).map((each) => each.slice(5));

it.each([
  ['before', 'a', 'b'],
  ['after', 'y', 'z'],
])(
  'wrappers whose ids sort %s the plug stop after their user, and outermost first',
  async (_, inner, outer) => {
    const log = [];
    const container = await start([
      plug('db', {}, logging(log, 'db')),
      plug('clock', { order: 5 }, logging(log, 'clock')),
      wrapper(log, inner, { inject: ['clock'] }),
      wrapper(log, outer),
      plug('user', { inject: ['db'] }, logging(log, 'user')),
    ]);
    await container.dispose();
    expect(stops(log).slice(0, 3)).toEqual(['user', outer, inner]);
    expect(stops(log).slice(3).toSorted()).toEqual(['clock', 'db']);
  },
);

it.each([
  ['db', ['user', 'timer', 'db']],
  ['timer', ['user', 'timer']],
])('a wrapper stops between its user and its plug when %s is disabled', async (id, expected) => {
  const log = [];
  const others = [...'abcd'].map((each) => plug(each));
  const container = await start([
    ...others,
    plug('db', {}, logging(log, 'db')),
    wrapper(log, 'timer'),
    plug('user', { inject: ['db'] }, logging(log, 'user')),
  ]);
  // What stays gets later ranks than any of those that go.
  await container.add({ modules: [...'efghij'].map((each) => plug(each, { before: 'a' })) });
  await container.disable(id);
  expect(stops(log)).toEqual(expected);
});

it('a wrapper goes on running through a change that leaves it and its plug alone', async () => {
  const log = [];
  const container = await start([plug('db', {}, logging(log, 'db')), wrapper(log, 'timer'), plug('other')]);
  const before = container.resolve('db');
  await container.disable('other');
  expect([container.resolve('db'), stops(log)]).toEqual([before, []]);
});

it('a wrapper starts around a plug that is added, and around every subclass', async () => {
  const log = [];
  const Base = plug('base');
  const container = await start([
    Base,
    plug('sub', {}, class extends Base {}),
    wrapper(log, 'timer', {}, Base),
  ]);
  expect(log).toEqual(['start timer', 'start timer']);
  await container.add({ modules: [plug('late', {}, class extends Base {})] });
  expect(log).toHaveLength(3);
});

it('a wrapper of a shorter lifetime is built anew around the one instance', async () => {
  const container = await start([plug('db'), wrapper([], 'timer', { lifetime: 'transient' })]);
  const [first, second, third] = [1, 2, 3].map(() => container.resolve('db'));
  expect(new Set([first, second, third]).size).toBe(3);
  expect([second.given[0] === first.given[0], third.given[0] === first.given[0]]).toEqual([true, true]);
});

it('a transient keeps its wrapper at every build', async () => {
  const container = await start([plug('db', { lifetime: 'transient' }), wrapper([], 'timer')]);
  expect([1, 2, 3].map(() => container.resolve('db').given[0].id)).toEqual(['db', 'db', 'db']);
});

it('two wrappers that each collect the contract see it through the other only', async () => {
  const container = await start([
    plug('a', { as: 'db' }),
    plug('b', { as: 'db' }),
    wrapper([], 'x', { inject: [later(() => all('db'))] }),
    wrapper([], 'y', { inject: [later(() => all('db'))] }),
  ]);
  const [y] = container.resolveAll('db');
  const seenBy = ({ given: [, get] }) => get().map((each) => each.id);
  expect([seenBy(y), seenBy(y.given[0])]).toEqual([
    ['x', 'x'],
    ['y', 'y'],
  ]);
});

it('a plug may require a wrapper or a transient, and starts after a singleton that it requires', async () => {
  const log = [];
  const requires = { timer: '*', job: '*', store: '*' };
  const container = await start([
    plug('db'),
    plug('timer', { inject: [wrapped('db')] }),
    plug('job', { lifetime: 'transient' }, logging(log, 'job')),
    plug('store', { lifetime: 'scoped' }, logging(log, 'store', { onStart: turn })),
    plug('user', { lifetime: 'scoped', requires }, logging(log, 'user')),
  ]);
  const user = await container.createScope().resolveAsync('user');
  expect([user.given, log, container.heard]).toEqual([[], ['start store', 'start user'], []]);
});
