import { contract } from 'plugwell';
import { expect, test } from 'vitest';
import { faultsOf, idsOf, plug, start } from '../support/plugs.js';

test("accepts a field for a member that only the host's copy of the contract lists", async () => {
  const [older, Exporter] = [contract('Exporter'), contract('Exporter', { members: ['render'] })];
  const modules = [
    plug(
      'field',
      older,
      class {
        render = () => 'ok';
      },
    ),
    plug('lacking', older, class {}),
  ];
  const container = await start({ modules, contracts: [Exporter] });
  expect([idsOf(container.plugs(Exporter)), faultsOf(container)]).toEqual([
    ['field'],
    ['CONTRACT_MISMATCH lacking'],
  ]);
  expect(container.resolve(Exporter).render()).toBe('ok');
});
