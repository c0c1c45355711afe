import { expect, it } from 'vitest';
import { exporter, inEveryMode, rendered } from '../support/hosts.js';
import { faultsOf, idsOf } from '../support/plugs.js';

inEveryMode((open) => {
  it('orders by before and after, then order, then id', async () => {
    const { container, Exporter } = await open({
      a: exporter('a', `{ after: ['plugins/c', 'absent'] }`),
      b: exporter('b'),
      c: exporter('c'),
      d: exporter('d', '{ order: -1 }'),
      e: exporter('e', `{ order: 9, before: 'plugins/b' }`),
    });
    const order = ['d', 'c', 'a', 'e', 'b'];
    expect(await rendered(container, Exporter)).toEqual(order);
    expect(idsOf(container.plugs())).toEqual(order.map((each) => `plugins/${each}`));
  });

  it('puts a dependency first, also through a service', async () => {
    const { container, Exporter } = await open({
      a: exporter('a', '{ inject: [Database] }'),
      db: `import B from './b.js'; export default Service(Database, { inject: [B] })(class {});`,
      b: exporter('b'),
    });
    expect(await rendered(container, Exporter)).toEqual(['b', 'a']);
  });

  it('lets no class outside a list move its members', async () => {
    const { container, Exporter } = await open({
      a: exporter('a', '{ inject: [Database] }'),
      b: exporter('b'),
      c: exporter('c'),
      early: `import C from './c.js'; export default Service({ order: -9, inject: [C] })(class {});`,
      late: `export default Service(Database, { order: 9 })(class {});`,
    });
    expect(await rendered(container, Exporter)).toEqual(['a', 'b', 'c']);
  });

  it('blames an impossible order on the plug that asked for it', async () => {
    const { container, Exporter } = await open({
      core: exporter('core'),
      odd: exporter('odd', `{ before: 'plugins/core', after: 'plugins/core' }`),
    });
    expect(await rendered(container, Exporter)).toEqual(['core']);
    expect(faultsOf(container)).toEqual(['CYCLE plugins/odd']);
  });

  it('filters on metadata before it builds', async () => {
    const { container, Exporter, events } = await open({
      a: exporter('a', `{ metadata: { binary: true } }`, `constructor() { events.push('a'); }`),
      b: exporter('b', `{ metadata: { binary: false } }`),
    });
    const where = ({ metadata }) => !metadata.binary;
    expect(await rendered(container, Exporter, { where })).toEqual(['b']);
    expect((await container.resolveAsync(Exporter, { where })).render()).toBe('b');
    expect(events).toEqual([]);
  });
});
