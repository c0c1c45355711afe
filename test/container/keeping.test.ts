// What a container keeps for the next request, and what it must let go.
import { types } from 'node:util';
import { expect, it } from 'vitest';
import { all, contract, wrapped } from './in-process.js';
import { logging, plug, start, thrownBy, turn } from './in-process.js';

it('keeps a list while other tokens are looked up, and beside a plug that is left out', async () => {
  const others = Array.from({ length: 300 }, (_, at) => `t${at}`);
  const container = await start([
    plug('a', { as: ['any', ...others] }),
    plug('b', { as: 'any', inject: ['absent'] }),
  ]);
  const [list, found] = [container.resolveAll('any'), container.table.lookUp('any', 'all')];
  for (const each of others) container.resolveAll(each);
  expect(container.resolveAll('any')).toBe(list);
  expect(container.table.lookUp('any', 'all')).toBe(found);
  expect(thrownBy(() => container.resolve('b')).code).toBe('MISSING_DEPENDENCY');
});

it('keeps an empty answer for a contract, which can be collected, and not for a string', async () => {
  const { table } = await start([]);
  const isKept = (token) => table.lookUp(token, 'all') === table.lookUp(token, 'all');
  expect([isKept(contract('Unused')), isKept('unused')]).toEqual([true, false]);
});

it('keeps the answers for one and for all apart', async () => {
  const Base = plug('base');
  const container = await start([Base, plug('sub', {}, class extends Base {})]);
  expect(container.resolveAll(Base)).toHaveLength(2);
  expect(container.resolve(Base).constructor).toBe(Base);
});

it('makes one list of bindings for all who collect the same wrapped plugs, and gives few holders plain arrays', async () => {
  const holders = [...'xy'].map((id) => plug(id, { inject: [all('db')] }));
  const dbs = [...'ab'].map((id) => plug(id, { as: 'db' }));
  const container = await start([...dbs, plug('timer', { inject: [wrapped('db')] }), ...holders]);
  const [x, y] = container.table.plan.steps
    .slice(-2)
    .map(({ wires }) => container.table.bindingsOf(wires[0]));
  expect(x).toBe(y);
  expect([...'xy'].map((id) => types.isProxy(container.resolve(id).given[0]))).toEqual([false, false]);
});

it('lets go of a scope once it has stopped, and of one whose start has ended with nothing to stop', async () => {
  const slow = class {
    onStart = turn;
  };
  const lifetime = 'scoped';
  const container = await start([plug('a', { lifetime }, logging([], 'a')), plug('b', { lifetime }, slow)]);
  const scope = container.createScope();
  scope.resolve('a');
  await container.createScope().resolveAsync('b');
  await turn();
  expect([...container.scope.root.active]).toEqual([scope.scope]);
  await scope.dispose();
  await turn();
  expect(container.scope.root.active.size).toBe(0);
});
