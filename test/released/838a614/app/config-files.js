import { discover } from 'plugwell';
import { quiet } from './show.js';

for (const root of ['configs/script', 'configs/manifest']) {
  const container = await discover({ ...quiet, root });
  console.log(root, container.plugs().map((each) => each.displayName).join());
}
