import fc from 'fast-check';
import { expect, test } from 'vitest';
import { entry, need, planOf } from './entries.js';

/** Graphs with no cycle: a plug leads only to those before it, and its id says nothing of its place. */
const graphs = fc
  .uniqueArray(
    fc.record({
      name: fc.nat(99),
      order: fc.nat(2),
      isListed: fc.boolean(),
      edges: fc.array(
        fc.record({ to: fc.nat(), kind: fc.constantFrom('one', 'optional', 'later', 'after', 'requires') }),
        { maxLength: 2 },
      ),
    }),
    { selector: ({ name }) => name, minLength: 6, maxLength: 14 },
  )
  .map((plugs) =>
    plugs.map(({ name, edges, ...rest }, at) => ({
      ...rest,
      id: `p${name}`,
      edges: at === 0 ? [] : edges.map(({ to, kind }) => ({ kind, to: `p${plugs[to % at].name}` })),
    })),
  );

function entryOf({ id, order, isListed, edges }) {
  const targets = (kind) => edges.filter((each) => each.kind === kind).map(({ to }) => to);
  return entry(id, {
    order,
    contracts: isListed ? ['List'] : [],
    needs: [
      ...targets('one'),
      ...targets('optional').map((to) => need(to, 'optional')),
      ...targets('later').map((to) => need(to, 'one', { later: true })),
    ],
    after: targets('after'),
    requires: Object.fromEntries(targets('requires').map((to) => [to, '*'])),
  });
}

/** The documented rule, done the slow way: take the first by `order` and id of those that wait for no other. */
function expectedList(plugs) {
  const byId = new Map(plugs.map((each) => [each.id, each]));
  const waitsFor = (plug, other) =>
    plug.edges.some(({ kind, to }) => kind !== 'later' && (to === other.id || waitsFor(byId.get(to), other)));
  const left = plugs
    .filter((each) => each.isListed)
    .toSorted((a, b) => a.order - b.order || (a.id < b.id ? -1 : 1));
  return Array.from({ length: left.length }, () => {
    const next = left.findIndex((plug) => !left.some((other) => waitsFor(plug, other)));
    return left.splice(next, 1)[0].id;
  });
}

test('lists follow the documented rule, and each plug starts after all that it leads to', () => {
  fc.assert(
    fc.property(graphs, fc.boolean(), (plugs, hasLoop) => {
      // A loop through a getter is allowed, and takes the planner down its path for graphs with cycles.
      const loop = hasLoop
        ? [entry('x', { needs: [need('y', 'one', { later: true })] }), entry('y', { needs: ['x'] })]
        : [];
      const { started, listed, reported } = planOf([...plugs.map(entryOf), ...loop]);
      const isTooEarly = ({ id, edges }) => edges.some(({ to }) => started.indexOf(to) > started.indexOf(id));
      expect([reported, plugs.filter(isTooEarly), listed('List')]).toEqual([[], [], expectedList(plugs)]);
      expect(started.filter((id) => id.length === 1)).toEqual(loop.map(({ id }) => id));
      expect(started).toHaveLength(plugs.length + loop.length);
    }),
    { seed: 1, numRuns: 150 },
  );
});
