import { discover } from 'plugwell';
import { uninstall } from 'plugwell/install';
import { list, quiet, render } from './show.js';
import './unpack-installed.js';

const container = await discover({ ...quiet, paths: ['installed'], reloadable: true });
list(container);
await render(container);
const { name, version } = await uninstall('@acme/xml', { directory: 'installed' });
console.log(name, version, (await container.reload()).removed.join());
