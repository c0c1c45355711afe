import fc from 'fast-check';
import { expect, it } from 'vitest';
import { PlugContext, all, optional, plug, start, turn } from './in-process.js';

const size = 5;
const node = fc.nat(size - 1);
const version = fc.record({
  node,
  needs: fc.subarray([0, 1, 2, 3]),
  how: fc.constantFrom(optional, all, (token) => token),
  lifetime: fc.constantFrom('singleton', 'scoped', 'transient', 'transient'),
  order: fc.nat(2),
  fault: fc.constantFrom('none', 'none', 'none', 'none', 'start', 'stop'),
  ticks: fc.constantFrom(0, 3, 30, 200),
});
const action = fc.record({
  kind: fc.constantFrom(
    'add',
    'remove',
    'disable',
    'enable',
    'open',
    'close',
    'resolve',
    'resolve',
    'wait',
    'wait',
    'call',
  ),
  version,
  scope: fc.nat(2),
  ticks: fc.constantFrom(0, 0, 1, 10, 100),
});

async function wait(ticks) {
  for (let tick = 0; tick < ticks; tick++) await undefined;
}

/** The model: each instance goes new → starting → running → stopping → stopped, inside the lives of those that it holds. */
function model() {
  const [instances, broken] = [[], []];
  const move = (instance, from, to) => {
    if (instance.state !== from) broken.push(`${instance.id} became ${to} while ${instance.state}`);
    instance.state = to;
    for (const each of instance.holds)
      if (each.state !== 'running' && to !== 'failed')
        broken.push(`${instance.id} was ${to} with ${each.id} ${each.state}`);
  };
  const classOf = ({ node: at, needs, how, lifetime, order, fault, ticks }) => {
    const id = `n${at}`;
    const after = (work) => (ticks === 0 ? work() : wait(ticks).then(work));
    class Node {
      id = id;
      state = 'new';
      undone = 0;
      constructor(context, ...given) {
        this.holds = given.flat().filter(Boolean);
        context.defer(() => void this.undone++);
        instances.push(this);
      }
      onStart() {
        move(this, 'new', 'starting');
        return after(() => {
          move(this, 'starting', fault === 'start' ? 'failed' : 'running');
          if (fault === 'start') throw new Error('start');
        });
      }
      onStop() {
        move(this, 'running', 'stopping');
        return after(() => {
          move(this, 'stopping', 'stopped');
          if (fault === 'stop') throw new Error('stop');
        });
      }
    }
    const inject = [PlugContext, ...needs.filter((each) => each < at).map((each) => how(`n${each}`))];
    // A singleton above anything scoped would be left out, and take part in no race.
    const possible = { singleton: at < 2, scoped: at >= 2, transient: true }[lifetime];
    return plug(
      id,
      { as: 'any', lifetime: possible ? lifetime : at < 2 ? 'singleton' : 'scoped', order, inject },
      Node,
    );
  };
  return { instances, broken, classOf };
}

it('starts and stops everything once and in order, however scopes, calls, changes and dispose overlap', async () => {
  const initial = fc.uniqueArray(version, { selector: (each) => each.node, minLength: 4 });
  const property = fc.asyncProperty(
    initial,
    fc.array(action, { maxLength: 15, size: 'max' }),
    async (first, actions) => {
      const { instances, broken, classOf } = model();
      const container = await start(first.map(classOf));
      // A change imports its code on first use, which takes longer than any race here.
      await container.add({ modules: [] });
      const scopes = [undefined, container.createScope(), container.createScope()];
      const underWay = [];
      for (const { kind, version: made, scope: at, ticks } of actions) {
        const [id, resolver] = [`n${made.node}`, scopes[at] ?? container];
        const work = {
          add: () => container.add({ modules: [classOf(made)] }),
          open: () => at > 0 && (scopes[at] = container.createScope()),
          close: () => scopes[at]?.dispose(),
          resolve: () => resolver.resolveAll(id),
          wait: () => resolver.resolveAllAsync('any'),
          call: () =>
            resolver.calls('any').each(({ state }) => {
              if (state !== 'running') broken.push(`a plug was called while ${state}`);
              return wait(ticks);
            }),
        }[kind];
        const run = async () => (work ? work() : container[kind](id));
        underWay.push(run().catch((error) => error.name === 'PlugError' || broken.push(error.stack)));
        await wait(ticks);
      }
      await container.dispose();
      const unfinished = () =>
        instances.filter(({ state, undone }) => !/stopped|failed/.test(state) || undone !== 1);
      expect(unfinished()).toEqual([]);
      await Promise.all([...underWay, turn()]);
      expect([...broken, ...unfinished()]).toEqual([]);
    },
  );
  await fc.assert(property, {
    seed: Number(process.env.SEED ?? 20_261_221),
    numRuns: Number(process.env.RUNS ?? 60),
  });
});
