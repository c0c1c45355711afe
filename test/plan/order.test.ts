import { expect, test } from 'vitest';
import { entry, need, planOf } from './entries.js';

test.each([
  ['by id', [entry('b'), entry('a'), entry('B')], 'B a b'],
  ['by order before id', [entry('a', { order: 1 }), entry('b'), entry('c', { order: -1 })], 'c b a'],
  ['after its dependency', [entry('a', { needs: ['b'] }), entry('b', { order: 9 })], 'b a'],
  ['after what it requires', [entry('a', { requires: { b: '*' } }), entry('b')], 'b a'],
  ['as "after" asks, of the plugs present', [entry('a', { after: ['b', 'absent'] }), entry('b')], 'b a'],
  ['as "before" asks', [entry('a'), entry('b', { before: ['a'] })], 'b a'],
  [
    'before the class behind its getter, when that one needs it',
    [entry('a', { needs: ['b'] }), entry('b', { needs: [need('a', 'one', { later: true })] })],
    'b a',
  ],
])('a plug starts %s, in whichever order the plugs were found', (_, entries, order) => {
  for (const found of [entries, entries.toReversed()])
    expect(planOf(found)).toMatchObject({ started: order.split(' '), reported: [] });
});

test('a list follows dependencies through a class outside it, and not the order of that class', () => {
  const job = (id, more) => entry(id, { contracts: ['Job'], ...more });
  const between = entry('store', { needs: ['c'] });
  expect(planOf([job('a', { needs: ['store'] }), job('b'), job('c'), between]).listed('Job')).toEqual([
    'b',
    'c',
    'a',
  ]);
  const early = entry('early', { order: -9, needs: ['b'] });
  expect(planOf([job('a'), job('b'), early]).listed('Job')).toEqual(['a', 'b']);
});
