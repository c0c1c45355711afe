import { expect, test } from 'vitest';
import { entry, need, planOf, token } from './entries.js';

const cache = (id, more) => entry(id, { contracts: ['Cache'], ...more });
const memory = cache('memory', { fallback: true });
const user = entry('user', { needs: ['Cache'] });

test('a fallback serves alone, yields to any other, and stands by for it', () => {
  expect(planOf([memory, user]).wired('user')).toEqual(['memory']);
  const both = planOf([memory, cache('redis'), user]);
  expect([both.wired('user'), both.one('Cache'), both.reported]).toEqual([
    ['redis | memory'],
    'redis | memory',
    [],
  ]);
  expect(both.listed('Cache')).toEqual(['memory', 'redis']);
});

test.each([
  ['lacks a dependency', cache('redis', { needs: ['Socket'] }), 'MISSING_DEPENDENCY redis'],
  ['needs its own user', cache('redis', { needs: ['user'] }), 'CYCLE redis'],
])('a fallback serves when the other %s', (_, redis, reason) => {
  const { wired, reported } = planOf([memory, redis, user]);
  expect([wired('user'), reported]).toEqual([['memory'], [reason]]);
});

test('a tie names only the tied, with the cures', () => {
  const tied = planOf([memory, cache('a'), cache('b'), user]);
  expect(tied.messages).toEqual([
    '"user" was left out: it needs one Cache, and there are 2: "a", "b".\n' +
      '  Name one in the option "prefer", mark all but one with fallback: true, or disable the others. ' +
      'Or inject one(Cache, { id }) or all(...), or provide Cache.',
  ]);
  expect(tied.one('Cache')).toBe('a b');
  expect(planOf([memory, cache('disk', { fallback: true }), user]).reported).toEqual(['AMBIGUOUS user']);
});

test('the first preferred candidate that works wins, even a fallback', () => {
  const entries = [memory, cache('a'), cache('b'), cache('broken', { needs: ['Socket'] }), user];
  expect(planOf(entries, { prefer: ['user', 'broken', 'b'] }).wired('user')).toEqual(['b | a | memory']);
  expect(planOf(entries, { prefer: ['memory'] }).wired('user')).toEqual(['memory']);
  expect(planOf(entries, { prefer: ['b', 'a'] }).one('Cache')).toBe('b | a | memory');
});

test('an unknown preferred id is a warning only when no other is known', () => {
  const severities = (prefer) => planOf([memory], { prefer }).plan.diagnostics.map((each) => each.severity);
  expect([severities(['redis']), severities(['redis', 'memory'])]).toEqual([['warning'], ['info']]);
  expect(planOf([memory], { prefer: ['redis'] }).messages[0]).toContain('The option "prefer" names "redis"');
});

test('a class wins over its subclass, unless it is a fallback or the subclass is preferred', () => {
  const sub = entry('sub', { bases: ['base'] });
  expect(planOf([entry('base'), sub]).one('base')).toBe('base');
  expect(planOf([entry('base', { fallback: true }), sub]).one('base')).toBe('sub | base');
  expect(planOf([entry('base'), sub], { prefer: ['sub'] }).one('base')).toBe('sub | base');
});

test('a candidate that lost closes no cycle and holds no scope captive', () => {
  const circular = planOf([cache('a'), cache('b', { needs: ['user'] }), user], { prefer: ['a'] });
  expect([circular.started, circular.wired('user')]).toEqual([['a', 'user', 'b'], ['a']]);
  const entries = [cache('a'), cache('b', { lifetime: 'scoped' }), user];
  expect(planOf(entries, { prefer: ['a'] }).wired('user')).toEqual(['a']);
  expect(planOf(entries, { prefer: ['b'] }).reported).toEqual(['CAPTIVE_DEPENDENCY user']);
});

test('a singleton is refused the scoped fallback that is left once the winner is rejected', () => {
  const scoped = { lifetime: 'scoped' };
  const entries = [
    cache('a', { needs: ['request'] }),
    entry('request', scoped),
    cache('b', { fallback: true, ...scoped }),
    user,
  ];
  expect(planOf(entries).reported).toEqual(['CAPTIVE_DEPENDENCY a', 'CAPTIVE_DEPENDENCY user']);
});

test('a dependency by id gets that implementation or none', () => {
  const asking = (kind, id) => entry('user', { needs: [need('Cache', kind, { id })] });
  const others = [cache('a'), memory, entry('stranger')];
  expect(planOf([...others, asking('one', 'memory')], { external: ['Cache'] }).wired('user')).toEqual([
    'memory',
  ]);
  expect(planOf([...others, asking('optional', 'stranger')]).wired('user')).toEqual(['']);
  expect(planOf([...others, asking('one', 'x')]).messages).toEqual([
    '"user" was left out: it needs Cache with the id "x", which nothing provides.\n  user → Cache\n' +
      '  Add that plug, or choose from: "a", "memory".',
  ]);
});

test('what the host provides for a class implements all that the class does', () => {
  const fake = entry('fake', { kind: 'provided', contracts: ['redis'] });
  const pinned = entry('pinned', { needs: [need('Cache', 'one', { id: 'redis' })] });
  const { wired, reported, listed } = planOf([cache('redis'), memory, fake, user, pinned]);
  expect([wired('user'), wired('pinned'), reported]).toEqual([
    ['fake | memory'],
    ['fake'],
    ['REPLACED redis'],
  ]);
  expect(listed('Cache')).toEqual(['fake', 'memory']);
});

test('a missing class is told from a second one of its name', () => {
  const asking = entry('user', { needs: [{ kind: 'one', token: token('first', { name: 'Db' }) }] });
  const second = { key: 'second', name: 'Db' };
  for (const found of [
    entry('db', { displayName: 'Db', file: 'lib/db.ts' }),
    entry('db', { className: 'Db', file: 'lib/db.ts' }),
    entry('db', { contracts: [second], file: 'lib/db.ts' }),
  ])
    expect(planOf([found, asking]).messages[0]).toContain('A second Db was loaded, for lib/db.ts,');
  const { plan } = planOf([entry('Db')]);
  expect(plan.howToProvide({ key: 'live:1', name: 'd' })).toContain('as Next does, use a contract()');
  expect(plan.howToProvide({ key: 'contract:Db', name: 'Db' })).toMatch(/^Add a class marked @Service\(Db\)/);
  expect(plan.howToProvide({ key: 'contract:app.Db', name: 'app.Db' })).toContain('value(Db, ...)');
});

test.each([
  ['1.0.0', '1.0.0-rc_1'],
  ['1.1.0-rc_1', '1.0.0'],
  ['0.0.1', 'latest'],
])('of two plugs with one id, version %s wins over %s', (higher, lower) => {
  const twin = (file, version) => entry('twin', { key: file, file, version });
  expect(planOf([twin('b', higher), twin('a', lower)]).plan.steps.map(({ entry }) => entry.file)).toEqual([
    'b',
  ]);
});
