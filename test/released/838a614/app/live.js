import { mkdirSync, writeFileSync } from 'node:fs';
import { discover } from 'plugwell';
import { quiet, render } from './show.js';

mkdirSync('live');
const save = (name, label) => writeFileSync(`live/${name}.js`, `
  import { Plug } from 'plugwell';
  import { Exporter } from '../contracts.js';
  export default Plug(Exporter, { id: '${name}' })(class {
    onStart() { console.log('start ${label}'); }
    onStop() { console.log('stop ${label}'); }
    render() { return '${label}'; }
  });`);

save('a', 'one');
const container = await discover({ ...quiet, paths: ['live/a.js'], reloadable: true });
let heard = 0;
container.on('change', ({ applied }) => (heard += applied));
async function show(change) {
  const { applied, added, removed, replaced, diagnostics } = await change;
  console.log(JSON.stringify({ applied, added, removed, replaced, codes: diagnostics.map((each) => each.code) }));
  await render(container);
}

save('a', 'second');
await show(container.reload('a'));
save('a', "bro'ken");
await show(container.reload('a'));
save('a', 'the third');
await show(container.reload());
save('b', 'other');
await show(container.add({ paths: ['live/b.js'] }));
await show(container.disable('a'));
await show(container.enable('a'));
await show(container.remove('b'));
await container.dispose();
console.log(heard, 'changes');
