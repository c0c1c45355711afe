import { discover } from 'plugwell';
import { list, quiet, render } from './show.js';

const container = await discover({ ...quiet, paths: ['vendor'], lazy: true, cacheDir: 'cache' });
list(container);
await render(container);
