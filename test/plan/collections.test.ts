import { expect, test } from 'vitest';
import { dependenciesOf } from '../../src/plan/plan.js';
import { withDependencies, withDependents } from '../../src/plan/reach.js';
import { entry, need, planOf } from './entries.js';

const tool = (id, more) => entry(id, { contracts: ['Tool'], ...more });
const menu = (id, more, kind = 'all') =>
  entry(id, { contracts: ['Menu'], needs: [need('Tool', kind)], ...more });
const idsOf = (steps) => [...steps].map(({ entry }) => entry.id);

test('all who ask for one collection share its array, in the order of resolveAll', () => {
  const { plan, wired, started } = planOf([
    menu('m1'),
    menu('m2'),
    tool('t1', { after: ['t2'] }),
    tool('t2'),
  ]);
  expect([started, wired('m1')]).toEqual([['t2', 't1', 'm1', 'm2'], ['t2 t1']]);
  expect(plan.steps[2].wires[0].steps).toBe(plan.steps[3].wires[0].steps);
  expect(plan.steps.map((each) => each.depth)).toEqual([0, 0, 1, 1]);
  expect(idsOf(dependenciesOf(plan.steps[2]))).toEqual(['t2', 't1']);
});

test('a member that needs a user of its collection is the one left out', () => {
  const { messages, wired } = planOf([menu('m1'), menu('m2'), tool('t1', { needs: ['m1'] }), tool('t2')]);
  expect(messages).toEqual([expect.stringContaining('it needs itself, through a cycle.\n  t1 → m1 → t1\n')]);
  expect([wired('m1'), wired('m2')]).toEqual([['t2'], ['t2']]);
});

test('a scoped member is captive in a singleton user only', () => {
  const scoped = { lifetime: 'scoped' };
  const { messages } = planOf([menu('m1'), menu('m2', scoped), tool('t1'), tool('t2', scoped)]);
  expect(messages).toEqual([expect.stringMatching(/^"m1" .* one scope's t2 for good\.\n {2}m1 → t2\n/)]);
});

test('a list is ordered by what its members need through a collection', () => {
  const entries = [menu('a'), entry('z', { contracts: ['Menu'] }), tool('t1', { needs: ['z'] }), tool('t2')];
  expect(planOf(entries).listed('Menu')).toEqual(['z', 'a']);
});

test('a run of transients is measured through a collection', () => {
  const transient = { lifetime: 'transient' };
  const chain = Array.from({ length: 249 }, (_, at) =>
    entry(`c${at}`, { ...transient, needs: at ? [`c${at - 1}`] : [] }),
  );
  const entries = [...chain, tool('t1', { ...transient, needs: ['c248'] }), tool('t2'), menu('m', transient)];
  expect(planOf(entries).reported).toEqual(['TOO_DEEP m']);
});

test('dependencies and dependents are followed through collections, and described members are not needed', () => {
  const { plan } = planOf([
    menu('m'),
    menu('d', {}, 'described'),
    tool('t1'),
    tool('t2'),
    entry('top', { needs: ['m'] }),
  ]);
  const step = (id) => plan.steps.find(({ entry }) => entry.id === id);
  expect(idsOf(withDependencies([step('top')]))).toEqual(['t1', 't2', 'm', 'top']);
  expect(idsOf(withDependencies([step('d')]))).toEqual(['d']);
  expect(idsOf(withDependents([step('t1')], plan)).toSorted()).toEqual(['d', 'm', 't1', 'top']);
  expect(withDependents([], plan).size).toBe(0);
});
