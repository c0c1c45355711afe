import fc from 'fast-check';
import { all, optional } from 'plugwell';
import { expect, it } from 'vitest';
import { idsOf, plug, start } from '../support/plugs.js';

const settings = { seed: 20_261_220, numRuns: 150 };

/** Nodes `n0`…; a need may name any of them, itself included, or one past the end, which is absent. */
const graphs = (kinds) =>
  fc.integer({ min: 1, max: 12 }).chain((size) =>
    fc.array(
      fc.record({
        needs: fc.array(fc.record({ kind: fc.constantFrom(...kinds), to: fc.nat(size) }), { maxLength: 2 }),
        order: fc.integer({ min: -1, max: 1 }),
        fault: fc.oneof(
          { weight: 6, arbitrary: fc.constant('none') },
          fc.constantFrom('construct', 'start', 'stop', 'disabled'),
        ),
        ticks: fc.nat(3),
      }),
      { minLength: size, maxLength: size },
    ),
  );

async function run(nodes, arrangeModules = (modules) => modules) {
  const events = [];
  const received = new Map();
  const queries = { one: (token) => token, optional, all };
  const modules = nodes.map(({ needs, order, fault, ticks }, at) => {
    class Node {
      id = `n${at}`;
      constructor(...values) {
        if (fault === 'construct') throw new Error('construct');
        received.set(
          this.id,
          values
            .flat()
            .filter(Boolean)
            .map((each) => each.id),
        );
      }
      async onStart() {
        for (let tick = 0; tick < ticks; tick++) await Promise.resolve();
        if (fault === 'start') throw new Error('start');
        events.push(`start ${this.id}`);
      }
      onStop() {
        events.push(`stop ${this.id}`);
        if (fault === 'stop') throw new Error('stop');
      }
    }
    return plug(`n${at}`, [`n${at}`, 'any'], Node, {
      order,
      inject: needs.map(({ kind, to }) => queries[kind](`n${to}`)),
    });
  });
  const disabled = nodes.flatMap(({ fault }, at) => (fault === 'disabled' ? `n${at}` : []));
  const container = await start({ modules: arrangeModules(modules), disabled });
  const outcome = { accepted: idsOf(container.plugs()), working: idsOf(container.resolveAll('any')) };
  const reported = new Set(idsOf(container.diagnostics));
  await container.dispose();
  return { ...outcome, reported, events, received };
}

/** The model: the smallest set that holds every sound node whose needs are all in it. */
function met(nodes, isSound) {
  const ids = new Set();
  for (const _ of nodes) {
    nodes.forEach(
      (node, at) => isSound(node) && node.needs.every(({ to }) => ids.has(`n${to}`)) && ids.add(`n${at}`),
    );
  }
  return ids;
}

it('accepts exactly the plugs whose needs are all met, and reports every other', async () => {
  const property = fc.asyncProperty(graphs(['one']), async (nodes) => {
    const { accepted, working, reported } = await run(nodes);
    expect(new Set(accepted)).toEqual(met(nodes, ({ fault }) => fault !== 'disabled'));
    expect(new Set(working)).toEqual(met(nodes, ({ fault }) => fault === 'none' || fault === 'stop'));
    expect(new Set([...working, ...reported]).size).toBe(nodes.length);
    expect(working.filter((id) => reported.has(id))).toEqual([]);
  });
  await fc.assert(property, settings);
});

it('gives the same plugs in the same order whatever the order of the input', async () => {
  const weights = fc.array(fc.nat(), { minLength: 12, maxLength: 12 });
  const property = fc.asyncProperty(graphs(['one', 'optional', 'all']), weights, async (nodes, weight) => {
    const shuffle = (modules) =>
      modules.toSorted((a, b) => weight[modules.indexOf(a)] - weight[modules.indexOf(b)]);
    const [plain, shuffled] = [await run(nodes), await run(nodes, shuffle)];
    expect(shuffled.accepted).toEqual(plain.accepted);
    expect(shuffled.working).toEqual(plain.working);
  });
  await fc.assert(property, settings);
});

it('stops all that started once, dependents first, and lists dependencies first', async () => {
  const property = fc.asyncProperty(graphs(['one', 'optional', 'all']), async (nodes) => {
    const { working, events, received } = await run(nodes);
    expect(events.toSorted()).toEqual(working.flatMap((id) => [`start ${id}`, `stop ${id}`]).toSorted());
    for (const id of working) {
      for (const needed of received.get(id)) {
        expect(events.indexOf(`start ${needed}`)).toBeLessThan(events.indexOf(`start ${id}`));
        expect(events.indexOf(`stop ${needed}`)).toBeGreaterThan(events.indexOf(`stop ${id}`));
        expect(working.indexOf(needed)).toBeLessThan(working.indexOf(id));
      }
    }
  });
  await fc.assert(property, settings);
});
