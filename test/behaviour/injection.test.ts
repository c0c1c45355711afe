import { factory, value } from 'plugwell';
import { expect, it } from 'vitest';
import { exporter, inEveryMode } from '../support/hosts.js';
import { faultsOf } from '../support/plugs.js';

const keeps = (options) =>
  `export default Plug('keeper', ${options})(class { constructor(...values) { this.values = values; } });`;

inEveryMode((open) => {
  it('injects values under contracts, classes, strings and symbols', async () => {
    const { container } = await open(
      { a: keeps(`{ inject: [Logger, Clock, 'port', Secret, Symbol.for('shared')] }`) },
      ({ Logger, Clock, Secret }) => ({
        provide: [
          value(Logger, 'log'),
          value(Clock, 'clock'),
          value('port', 0),
          value(Secret, undefined),
          factory(Symbol.for('shared'), (port) => port + 1, { inject: ['port'] }),
        ],
      }),
    );
    expect((await container.resolveAsync('keeper')).values).toEqual(['log', 'clock', 0, undefined, 1]);
    expect(faultsOf(container)).toEqual([]);
  });

  it('injects all that work, and undefined for an optional one that is absent or broken', async () => {
    const { container } = await open({
      a: exporter('a'),
      b: exporter('b', '{}', `constructor() { throw new Error('no'); }`),
      c: exporter('c'),
      log: `export default Service(Logger)(class { constructor() { throw new Error('no'); } log() {} });`,
      keeper: keeps('{ inject: [all(Exporter), optional(Database), optional(Logger), all(User)] }'),
    });
    const [exporters, ...rest] = (await container.resolveAsync('keeper')).values;
    expect(exporters.map((each) => each.render())).toEqual(['a', 'c']);
    expect(rest).toEqual([undefined, undefined, []]);
  });

  it('gives a plug that collects its own contract the others', async () => {
    const { container, Exporter } = await open({
      a: exporter('a'),
      zip: exporter('zip', '{ inject: [all(Exporter)] }', 'constructor(parts) { this.parts = parts; }'),
    });
    const [a, zip] = await container.resolveAllAsync(Exporter);
    expect(zip.parts).toEqual([a]);
  });

  it('sets injected fields before onStart, those of a base too', async () => {
    const { container, events } = await open(
      {
        a: `class Base {} Inject('x')(Base.prototype, 'x');
          class Sub extends Base { onStart() { events.push(this.x, this.y); } } Inject('y')(Sub.prototype, 'y');
          export default Plug('sub')(Sub);`,
      },
      () => ({ provide: [value('x', 1), value('y', 2)] }),
    );
    await container.resolveAsync('sub');
    expect(events).toEqual([1, 2]);
  });

  it("gives a subclass without a constructor its base's dependencies, and leaves the base as it was", async () => {
    const { container } = await open(
      {
        a: `export const Base = Plug('base', { inject: ['x'] })(class { constructor(got) { this.got = got; } });
          export const Heir = Plug('heir')(class extends Base { field = 1; });
          export const Other = Plug('other', { inject: ['y'] })(class extends Base {});
          export const Own = Plug('own')(class extends Base { constructor() { super('own'); } });`,
      },
      () => ({ provide: [value('x', 'x'), value('y', 'y')] }),
    );
    const got = await Promise.all(
      ['base', 'heir', 'other', 'own'].map((each) => container.resolveAsync(each)),
    );
    expect(got.map((each) => each.got)).toEqual(['x', 'x', 'y', 'own']);
  });

  it('asks nothing for the parameters of a built-in base or for one with a default', async () => {
    const { container } = await open({
      a: `import { EventEmitter } from 'node:events';
        export const Bus = Plug('bus')(class extends EventEmitter {});
        export const Sized = Plug('sized')(class { constructor(size = 3) { this.size = size; } });`,
    });
    expect((await container.resolveAsync('bus')).listenerCount('x')).toBe(0);
    expect((await container.resolveAsync('sized')).size).toBe(3);
  });

  it('lets two plugs need each other through later', async () => {
    const { container } = await open({
      a: `export default Plug('a', { inject: [later(() => 'b')] })(class { constructor(b) { this.b = b; } });`,
      b: `export default Plug('b', { inject: ['a'] })(class { constructor(a) { this.a = a; } async onStart() {} });`,
    });
    const a = await container.resolveAsync('a');
    expect(a.b().a).toBe(a);
  });

  it('builds nothing behind later until the getter is called', async () => {
    const { container, events } = await open({
      heavy: `export default Service(Database)(class { constructor() { events.push('built'); } });`,
      keeper: keeps('{ inject: [later(() => Database)] }'),
    });
    const [get] = (await container.resolveAsync('keeper')).values;
    expect(events).toEqual([]);
    expect(get()).toBe(get());
    expect(events).toEqual(['built']);
  });

  it('makes a new transient for each use, and shares the singletons beneath it', async () => {
    const { container } = await open({
      db: `export default Service(Database)(class {});`,
      keeper: keeps(`{ lifetime: 'transient', inject: [Database] }`),
    });
    const made = [
      await container.resolveAsync('keeper'),
      container.resolve('keeper'),
      container.resolve('keeper'),
    ];
    expect(new Set(made).size).toBe(3);
    expect(new Set(made.map((each) => each.values[0])).size).toBe(1);
  });

  it('injects a collection with descriptions, and builds a member only when it is asked for', async () => {
    const { container, events } = await open({
      a: exporter('A', `{ metadata: { key: 1 } }`, `constructor() { events.push('A'); }`),
      b: exporter('B', '{}', `constructor() { events.push('B'); }`),
      keeper: keeps('{ inject: [described(Exporter)] }'),
    });
    const [menu] = (await container.resolveAsync('keeper')).values;
    expect(menu).toMatchObject([
      { id: 'plugins/a', displayName: 'A', metadata: { key: 1 } },
      { displayName: 'B' },
    ]);
    expect((await menu[1].resolveAsync()).render()).toBe('B');
    expect(menu[1].resolve().render()).toBe('B');
    expect(events).toEqual(['B']);
  });
});
