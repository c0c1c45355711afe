import { describe, expect, test } from 'vitest';
import { entry, need, planOf, token } from './entries.js';

const idsOf = (steps) => steps.map((step) => step.entry.id);
const wiresOf = ({ plan }, id) => plan.steps.find((step) => step.entry.id === id).wires;
const fake = (name) => entry(`fake ${name}`, { kind: 'provided', contracts: [name] });

describe('a provision', () => {
  test('replaces a class only when it takes all of its contracts', () => {
    const both = entry('both', { contracts: ['Db', 'Queue'] });
    const half = planOf([both, fake('Db')]);
    expect([half.reported, half.listed('Db'), half.listed('Queue')]).toEqual([[], ['fake Db'], ['both']]);
    const whole = planOf([both, fake('Db'), fake('Queue')]);
    expect(whole.plan.diagnostics).toMatchObject([{ code: 'REPLACED', id: 'both', severity: 'info' }]);
  });

  test('leaves a class that another needs by its own name', () => {
    const user = entry('user', { needs: [{ kind: 'context' }, 'real'] });
    const real = entry('real', { contracts: ['Db'] });
    expect(planOf([real, user, fake('Db')]).wired('user')).toEqual(['', 'real']);
    expect(planOf([real, entry('user', { needs: ['Db'] }), fake('Db')]).reported).toEqual(['REPLACED real']);
  });

  test('replaces a class with no contract through its nearest base only', () => {
    const sub = entry('sub', { bases: ['near', 'far'] });
    expect(planOf([sub, fake('near')]).reported).toEqual(['REPLACED sub']);
    expect(planOf([sub, fake('far')]).reported).toEqual([]);
  });

  test('of a class answers for the contracts of that class, and its subclass does not', () => {
    const entries = [
      entry('real', { contracts: ['Db'] }),
      entry('other', { contracts: ['Queue'], bases: ['real'] }),
      fake('real'),
    ];
    expect(planOf(entries.filter(({ id }) => id !== 'other')).listed('Db')).toEqual(['fake real']);
    expect(planOf(entries).listed('Queue')).toEqual(['other']);
  });

  test('is not checked for members', () => {
    const contract = token('Db', { members: ['query'] });
    const provided = entry('fake', { kind: 'provided', contracts: [contract] });
    expect(planOf([provided], { contracts: [contract] }).reported).toEqual([]);
  });
});

describe('an external token', () => {
  const external = { external: ['Db'] };
  const plug = entry('plug', { contracts: ['Db'] });

  test('answers a need for one, joins a collection, and is passed over for an id', () => {
    const needs = ['Db', need('Db', 'all'), need('Db', 'one', { id: 'plug' }), 'plug', { kind: 'context' }];
    const planned = planOf([plug, entry('user', { needs })], external);
    expect(planned.wired('user')).toEqual(['', 'plug', 'plug', 'plug', '']);
    expect(wiresOf(planned, 'user').map((each) => each.external)).toEqual([true, true, false, false, false]);
  });

  test('wins over a service, even one that is still needed', () => {
    const service = entry('service', { kind: 'service', contracts: ['Db', 'Queue'] });
    expect(planOf([plug, service], external).listed('Db')).toEqual(['plug']);
  });

  test('replaces a service beside a provision of something else', () => {
    const service = entry('service', { kind: 'service', contracts: ['Db'] });
    expect(planOf([service, fake('Queue')], external).reported).toEqual(['REPLACED service']);
  });
});

describe('a contract with members', () => {
  const runner = token('Runner', { members: ['run', 'stop', 'name'] });
  const entries = [
    entry('fits', { members: ['name', 'run', 'stop'] }),
    entry('lacks one', { members: ['run', 'stop'] }),
    entry('names another', { members: ['run', 'stop', 'name'], contracts: ['Other'] }),
  ];

  test('takes each class that names no contract and has them all', () => {
    expect(idsOf(planOf(entries).plan.select(runner, 'all').steps)).toEqual(['fits']);
  });

  test('is answered for each copy by its own members', () => {
    const { select } = planOf(entries).plan;
    const copies = [runner, token('Runner', { members: ['run'] }), token('Runner')];
    expect(copies.map((each) => idsOf(select(each, 'all').steps))).toEqual([
      ['fits'],
      ['fits', 'lacks one'],
      [],
    ]);
  });
});

describe("a plug's copy of a contract", () => {
  const built = (id, more) =>
    entry(id, { contracts: [token('Other', { version: '9.0.0' }), token('Db', more)] });
  const host = token('Db', { version: '2.1.0' });

  test('fits by its version, or when either side has none', () => {
    const entries = [built('old', { version: '1.0.0' }), built('new', { version: '2.0.0' }), built('none')];
    const user = entry('user', { needs: [{ kind: 'all', token: token('Db', { version: '2.0.0' }) }] });
    expect(planOf([...entries, user], { contracts: [host] }).reported).toEqual(['VERSION_MISMATCH old']);
    expect(planOf(entries, { contracts: [token('Db')] }).reported).toEqual([]);
  });

  test('is checked under an earlier id, whichever side has the new one', () => {
    const renamed = token('Store', { version: '2.0.0', formerly: ['Db'] });
    expect(planOf([built('old', { version: '1.0.0' })], { contracts: [renamed] }).reported).toEqual([
      'VERSION_MISMATCH old',
    ]);
    const ahead = entry('ahead', { contracts: [renamed] });
    expect(planOf([ahead], { contracts: [token('Db', { version: '1.0.0' })] }).reported).toEqual([
      'VERSION_MISMATCH ahead',
    ]);
  });

  test('is found by an earlier id only for a copy that names it', () => {
    const { select } = planOf([built('old'), entry('new', { contracts: ['Store'] })]).plan;
    expect(idsOf(select(token('Store'), 'all').steps)).toEqual(['new']);
    expect(idsOf(select(token('Store', { formerly: ['Db'] }), 'all').steps)).toEqual(['new', 'old']);
  });
});

describe('a class and its subclasses', () => {
  const family = [entry('base'), entry('a', { bases: ['base'] }), entry('b', { bases: ['base'] })];

  test('are all in a collection, and only the class is the one', () => {
    const needs = ['base', need('base', 'optional'), need('base', 'all'), need('base', 'one', { id: 'b' })];
    const { wired, listed } = planOf([...family, entry('user', { needs })]);
    expect([wired('user'), listed('base')]).toEqual([
      ['base', 'base', 'a b base', 'b'],
      ['a', 'b', 'base'],
    ]);
  });

  test('stand by only when they are preferred', () => {
    expect(planOf(family, { prefer: ['b'] }).one('base')).toBe('b | base');
    expect(planOf(family, { prefer: ['base', 'a'] }).one('base')).toBe('base | a');
  });

  test('give way when the class is disabled, and not when it is broken', () => {
    const [, a] = family;
    const user = entry('user', { needs: ['base'] });
    const disabled = planOf([entry('base'), a, user], { disabled: ['base'] });
    expect([disabled.wired('user'), disabled.plan.diagnostics[0].severity]).toEqual([['a'], 'info']);
    const fault = { code: 'UNKNOWN_PARAMETER', severity: 'error', id: 'base', message: 'broken' };
    expect(planOf([entry('base', { fault }), a, user]).reported).toEqual([
      'UNKNOWN_PARAMETER base',
      'DEPENDENCY_REJECTED user',
    ]);
  });

  test('are all named to one who asks for an id that none has', () => {
    const user = entry('user', { needs: [need('base', 'one', { id: 'c' })] });
    expect(planOf([...family, user]).messages[0]).toContain('choose from: "base", "a", "b"');
  });
});

describe('wrappers', () => {
  const wrapper = (id, more, needs = []) => entry(id, { needs: [need('Db', 'wrapped'), ...needs], ...more });
  const db = entry('db', { contracts: ['Db'] });

  test('go around each need for their contract, in the order of a list', () => {
    const user = entry('user', { needs: ['Db', 'db', need('Db', 'all')] });
    const planned = planOf([db, wrapper('a', { after: ['b'] }), wrapper('b'), user]);
    expect(wiresOf(planned, 'user').map((each) => idsOf(each.wrappers))).toEqual([
      ['b', 'a'],
      [],
      ['b', 'a'],
    ]);
    expect(planned.started).toEqual(['b', 'a', 'db', 'user']);
  });

  test('do not go around what they ask for themselves', () => {
    const planned = planOf([db, wrapper('a', {}, ['Db'])]);
    expect([planned.reported, wiresOf(planned, 'a')[1].wrappers]).toEqual([[], []]);
  });
});

test('each of many plugs that collect their own contract is left out of its own collection', () => {
  const tools = Array.from({ length: 20 }, (_, at) => entry(`t${at + 10}`, { contracts: ['Tool'] }));
  const menu = entry('menu', { contracts: ['Tool'], needs: [need('Tool', 'all')] });
  const user = entry('user', { needs: [need('Tool', 'all')] });
  const { wired, reported } = planOf([...tools, menu, user]);
  const ids = tools.map(({ id }) => id).join(' ');
  expect([reported, wired('menu'), wired('user')]).toEqual([[], [ids], [`${ids} menu`]]);
});

test('a plug that may use its own contract gets nothing when it is alone', () => {
  const needs = [need('Tool', 'optional'), need('Tool', 'all')];
  expect(planOf([entry('a', { contracts: ['Tool'], needs })]).wired('a')).toEqual(['', '']);
});

test('an optional need chooses as a required one does', () => {
  const [a, b] = [entry('a', { contracts: ['Db'], fallback: true }), entry('b', { contracts: ['Db'] })];
  const user = entry('user', { needs: [need('Db', 'optional')] });
  expect(planOf([a, b, user]).wired('user')).toEqual(['b | a']);
  expect(planOf([{ ...a, fallback: undefined }, b, user]).reported).toEqual(['AMBIGUOUS user']);
});

test('a singleton stands by for a transient, and a scoped class does not', () => {
  const cache = (id, lifetime) => entry(id, { contracts: ['Cache'], lifetime });
  const entries = [cache('a', 'transient'), cache('b', 'scoped'), cache('c', 'singleton')];
  expect(planOf(entries, { prefer: ['a', 'b'] }).one('Cache')).toBe('a | c');
});
