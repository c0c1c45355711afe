import { expect, it } from 'vitest';
import { versioned } from '../support/live.js';
import { project } from '../support/project.js';

const collect = `async function isCollected(ref) {
  for (let round = 0; round < 5; round++) { await new Promise((go) => setTimeout(go, 5)); gc(); await new Promise((go) => setTimeout(go)); }
  return ref.deref() === undefined;
}`;

it.each([{}, { lazy: true }])(
  'frees the class of a plug that is removed or replaced, with %j',
  async (mode) => {
    const app = project({
      'shared.js': 'export const events = [];',
      'plugins/helper.js': 'export const help = 1;',
      'plugins/base.js': versioned('base', 'base'),
      'plugins/gone.js': `import { help } from './helper.js'; ${versioned('gone', 'gone', `inject: ['base']`, 'help = help;')}`,
      'plugins/menu.js': versioned('menu', 'menu', `inject: [all('gone'), later(() => 'base')]`),
      'plugins/old.ts': versioned('old', 'old'),
      'plugins/stays.js': versioned('stays', 'stays', `inject: [later(() => 'base')]`),
    });
    const freed = await app.host(
      `import { Plug, discover } from 'plugwell'; ${collect}
    const container = await discover({ paths: ['plugins'], reloadable: true, ...${JSON.stringify(mode)} });
    await container.add({ sources: { 'text.js': ${JSON.stringify(versioned('text', 'text').replace('../', './'))} } });
    await container.add({ modules: [Plug(['given', 'any'], { id: 'given' })(class {})] });
    await container.resolveAllAsync('any').then(() => {});
    const refs = ['gone', 'text', 'given', 'old', 'stays'].map((id) => new WeakRef(container.resolve(id).constructor));
    for (const id of ['gone', 'text', 'given']) await container.remove(id);
    await container.reload('old');
    const freed = [];
    for (const ref of refs) freed.push(await isCollected(ref));
    console.log(JSON.stringify([freed, container.plugs().length]));`,
      { flags: ['--expose-gc'] },
    );
    expect(freed).toEqual([[true, true, true, true, false], 4]);
  },
);

it.each([
  ['tsyringe', 'tsyringe', 'peer.container', [true, false]],
  ['inversify', 'inversify', 'new peer.Container()', [true, true]],
  ['inversify8', 'inversify', 'new peer.Container()', [true, true]],
])(
  'frees a class that %s has served, unless its decorator holds the class',
  async (name, kind, create, freed) => {
    const app = project(
      {
        'shared.js': 'export const events = [];',
        'plugins/plain.js': versioned('plain', 'plain'),
        'plugins/marked.js': `import { Plug } from 'plugwell'; import { injectable } from '${name}';
        class Marked {} injectable()(Marked); export default Plug('marked', { id: 'marked' })(Marked);`,
      },
      { packages: [name] },
    );
    const host = `import { discover } from 'plugwell'; import { ${kind}Adapter } from 'plugwell/${kind}';
    import * as peer from '${name}'; ${collect}
    const host = ${create};
    const container = await discover({ paths: ['plugins'], reloadable: true, strict: true, adapter: ${kind}Adapter(host) });
    const refs = ['plain', 'marked'].map((id) => new WeakRef((host.get ?? host.resolve).call(host, id).constructor));
    await container.reload();
    console.log(JSON.stringify([await isCollected(refs[0]), await isCollected(refs[1])]));`;
    expect(await app.host(host, { flags: ['--expose-gc'] })).toEqual(freed);
  },
);

it('gives a reloadable plug what Node gives any module', async () => {
  const app = project(
    {
      'host-only.js': 'export class Shape {}',
      'plugins/data.json': { size: 3 },
      'plugins/lib/even.js': `import { odd } from './odd.js'; export function even(n) { return n === 0 || odd(n - 1); }`,
      'plugins/lib/odd.js': `import { even } from './even.js'; export let calls = 0; export const odd = (n) => (calls++, n !== 0 && even(n - 1));`,
      'plugins/lib/old.cjs': `exports.here = require('node:path').basename(__filename); exports.later = () => import('./odd.js');`,
      'plugins/a.js': `import { Plug } from 'plugwell'; import { z } from 'zod';
        import { Shape } from '../host-only.js';
        import data from './data.json' with { type: 'json' };
        import { even } from './lib/even.js'; import { calls } from './lib/odd.js'; import old from './lib/old.cjs';
        const awaited = await Promise.resolve('awaited');
        export default Plug('a')(class extends Shape {
          z = z;
          async facts() {
            const line = /a\\.js:(\\d+)/.exec(new Error().stack)[1];
            const dynamic = [await import('./lib/odd.js'), await old.later()].map((each) => each.calls);
            return [awaited, data.size, even(4), calls, dynamic, old.here, line, import.meta.url, import.meta.dirname, import.meta.resolve('zod')];
          }
        });`,
    },
    { packages: ['zod'] },
  );
  const factsWith = (reloadable) =>
    app.host(`import { discover } from 'plugwell'; import { z } from 'zod'; import { Shape } from './host-only.js';
      const a = (await discover({ paths: ['plugins'], reloadable: ${reloadable}, strict: true })).resolve('a');
      console.log(JSON.stringify([a instanceof Shape, a.z === z, ...(await a.facts())]));`);
  const [own, native] = await Promise.all([factsWith(true), factsWith(false)]);
  expect(own.slice(0, 9)).toEqual([true, true, 'awaited', 3, true, 2, [0, 0], 'old.cjs', '9']);
  expect(own).toEqual(native);
});
