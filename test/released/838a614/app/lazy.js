import { discover } from 'plugwell';
import { Exporter } from './contracts.js';
import { list, quiet, render } from './show.js';

const options = { ...quiet, lazy: true, cacheDir: 'cache' };
await (await discover(options)).dispose();
const container = await discover(options);
list(container);
try {
  container.resolve(Exporter, { id: 'csv' });
} catch (error) {
  console.log(error.code);
}
await render(container);
list(container);
await container.dispose();
