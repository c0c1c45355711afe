import { discover, value } from 'plugwell';
import { expect, test } from 'vitest';
import { rendered } from '../support/hosts.js';
import { start } from '../support/plugs.js';
import { Clock, Exporter, Separator } from './838a614/bundled/contracts.js';
import catalog from './838a614/bundled/plugwell.catalog.mjs';

test.each([false, true])('opens a catalog of format 1 (lazy: %s)', async (lazy) => {
  const container = await start({ catalog, lazy, provide: [value(Separator, ';')] });
  expect(container.plugs(Exporter)).toMatchObject([
    {
      id: 'plugins/csv',
      displayName: 'CSV',
      description: 'One line a row',
      version: '2.1.0',
      metadata: { extension: 'csv' },
    },
    { id: 'plugins/text#Text', displayName: 'Text', metadata: { accepts: /\.txt$/ } },
  ]);
  expect(await rendered(container, Exporter)).toEqual(['csv;noon', 'text']);
  expect(await container.resolveAsync(Clock)).toMatchObject({ now: 'noon' });
  expect(container.diagnostics).toEqual([]);
});

test('refuses a catalog of a later format, and one without imports', async () => {
  await expect(discover({ catalog: { ...catalog, format: 999 } })).rejects.toThrow('Upgrade plugwell');
  await expect(discover({ catalog: { format: 1, files: catalog.files } })).rejects.toThrow('a .json catalog');
});
