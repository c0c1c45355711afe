import { discover, value } from 'plugwell';
import { Clock, Logger } from './contracts.js';
import { list, quiet, render } from './show.js';
import catalog from './stored/catalog.js';

for (const lazy of [true, false]) {
  const provide = [value(Logger, console), value('locale', 'fr')];
  const container = await discover({ ...quiet, catalog, lazy, provide, disabled: ['retired'] });
  list(container);
  await render(container);
  console.log((await container.resolveAsync(Clock)).now);
}
