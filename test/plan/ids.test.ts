import { expect, test } from 'vitest';
import { withDependencies } from '../../src/plan/reach.js';
import { entry, need, planOf, token } from './entries.js';

const rivals = (...more) => more.map((each, at) => entry(`class ${at}`, { id: 'x', ...each }));
const fault = { code: 'UNKNOWN_PARAMETER', severity: 'error', id: 'x', message: 'broken' };

test.each([
  ['the higher version', { version: '1.10.0' }, { version: '1.9.0' }],
  ['a version over none', { version: '0.0.1' }, {}],
  ['a version that can be read over one that cannot', { version: '0.0.1' }, { version: 'latest' }],
  ['a loosely written version', { version: '=v01.2.0' }, { version: '1.1.0' }],
  ['a pre-release after an underscore', { version: '2.0.0_a' }, { version: '1.0.0' }],
  ['the release over such a pre-release', { version: '2.0.1' }, { version: '2.0.1_1' }],
  ['the one that works', { version: '1.0.0' }, { version: '2.0.0', fault }],
])('of two with one id, %s wins wherever it lies', (_, winner, loser) => {
  for (const [mine, theirs] of [
    ['a.js', 'b.js'],
    ['b.js', 'a.js'],
  ]) {
    const { plan } = planOf(rivals({ ...winner, file: mine }, { ...loser, file: theirs }));
    expect(plan.steps.map((each) => each.entry.key)).toEqual(['class 0']);
  }
});

test.each([[undefined], ['1.0.0'], ['latest']])(
  'at the version %s, the first path wins whatever the order',
  (version) => {
    for (const order of [-1, 0, 1]) {
      const { plan, messages } = planOf(rivals({ file: 'b.js', version }, { file: 'A.js', version, order }));
      expect([plan.steps[0].entry.file, messages]).toEqual([
        'A.js',
        [expect.stringContaining('"class 1" in A.js.')],
      ]);
    }
  },
);

test('a class with no file wins over one with a path', () => {
  for (const order of [-1, 1]) {
    const { messages } = planOf(rivals({ file: 'A.js' }, { order }));
    expect(messages).toEqual([expect.stringContaining('is taken by "class 1".')]);
  }
});

test('an unknown disabled id is a warning about that id', () => {
  expect(planOf([], { disabled: ['gone'] }).plan.diagnostics).toMatchObject([
    { id: 'gone', severity: 'warning' },
  ]);
});

test('a plug is left out with one that it requires, and not with one that it only follows', () => {
  const broken = entry('broken', { needs: ['Db'] });
  const { reported } = planOf([
    broken,
    entry('a', { requires: { broken: '*' } }),
    entry('b', { after: ['broken'] }),
  ]);
  expect(reported).toEqual(['MISSING_DEPENDENCY broken', 'DEPENDENCY_REJECTED a']);
});

test('a singleton may follow a scoped plug, and reach one through a transient that is left out', () => {
  const scoped = entry('scoped', { lifetime: 'scoped' });
  expect(planOf([scoped, entry('a', { after: ['scoped'] })]).reported).toEqual([]);
  const broken = { ...scoped, needs: [need('Db')] };
  expect(planOf([broken, entry('a', { needs: [need('scoped', 'optional')] })]).started).toEqual(['a']);
});

test('a chain of singletons may be of any length, and each breaks a run of transients', () => {
  const chain = Array.from({ length: 600 }, (_, at) =>
    entry(`n${at}`, { needs: at > 0 ? [`n${at - 1}`] : [], lifetime: at % 200 ? 'transient' : 'singleton' }),
  );
  expect(planOf(chain).reported).toEqual([]);
  expect(planOf(chain.map((each) => ({ ...each, lifetime: 'singleton' }))).reported).toEqual([]);
});

test('a candidate that is left out adds nothing to the depth', () => {
  const entries = [
    entry('a'),
    entry('b', { contracts: ['Db'] }),
    entry('c', { contracts: ['Db'] }),
    entry('tied', { needs: ['Db'] }),
    entry('user', { needs: [need('tied', 'optional')] }),
  ];
  expect(planOf(entries).plan.steps.find((each) => each.entry.id === 'user').depth).toBe(0);
});

test('what a plug needs includes what a getter leads to, and not the members of described', () => {
  const needs = [need('a', 'one', { later: true }), need('b', 'described')];
  const { steps } = planOf([entry('a'), entry('b'), entry('user', { needs })]).plan;
  expect(withDependencies(steps.slice(-1)).map((each) => each.entry.id)).toEqual(['a', 'user']);
});

test('only a class or a unique symbol is said to be loaded twice, or copied by a bundler', () => {
  const db = token('live:1', { name: 'Db' });
  const { howToProvide } = planOf([
    entry('a', { contracts: [db] }),
    entry('live:2', { className: 'Queue' }),
  ]).plan;
  const asked = [db, token('live:2', { name: 'Queue' }), token('string:q', { name: 'q' })];
  expect(asked.map((each) => howToProvide(each).slice(0, 11))).toEqual(Array(3).fill('Add a class'));
  expect(howToProvide(token('file:string:Db', { name: 'Db' }))).toMatch(/^A second Db was loaded/);
  expect(howToProvide(token('string:a.b', { name: 'a.b' }))).toContain('@Service(a.b)');
});
