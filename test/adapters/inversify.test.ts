import { contract } from 'plugwell';
import { describe, expect, test } from 'vitest';
import { faultsOf, plug, service, start } from '../support/plugs.js';
import { inversifyPeers, namesOf, recorder } from './peers.js';

const Exporter = contract('test.Exporter');

describe.each(inversifyPeers)('$name', (peer) => {
  const { LazyServiceIdentifier, inject, named, postConstruct, preDestroy, tagged, unmanaged } = peer.lib;
  const isOld = peer.major === 6;
  const join = (host, modules, options) => start({ adapter: peer.adapter(host), modules, ...options });
  const onMethod = (decorator, cls, name) =>
    decorator(cls.prototype, name, Object.getOwnPropertyDescriptor(cls.prototype, name));

  test('named, tagged, contextual, lazy and unmanaged parameters work unchanged', async () => {
    const host = peer.create();
    const Store = service('store', [], recorder('Store'));
    const Csv = peer.injectable(
      plug('csv', [], recorder('Csv')),
      [inject('url'), named('backup')],
      [inject('url'), tagged('zone', 'eu')],
      inject('label'),
      inject(new LazyServiceIdentifier(() => Store)),
      unmanaged(),
    );
    peer.value(host, 'url', 'a')[isOld ? 'whenTargetNamed' : 'whenNamed']('backup');
    peer.value(host, 'url', 'b')[isOld ? 'whenTargetTagged' : 'whenTagged']('zone', 'eu');
    peer.value(host, 'label', 'c')[isOld ? 'whenInjectedInto' : 'whenParentIs'](Csv);
    const container = await join(host, [Csv, Store]);

    expect(container.resolve(Csv).args.slice(0, 4)).toEqual(['a', 'b', 'c', container.resolve(Store)]);
  });

  test('inherited properties are injected, and checked', async () => {
    const Base = recorder('Base');
    inject('url')(Base.prototype, 'url');
    peer.injectable(Base);
    const Csv = plug('csv', [], recorder('Csv', Base));
    if (!isOld) peer.lib.injectFromBase()(Csv);
    peer.injectable(Csv);
    const host = peer.create();
    expect(faultsOf(await join(host, [Csv]))).toEqual(['MISSING_DEPENDENCY csv']);

    peer.value(host, 'url', 'db://here');
    expect((await join(host, [Csv])).resolve(Csv).url).toBe('db://here');
  });

  test('@postConstruct is awaited before onStart, and @preDestroy runs after onStop, dependents first', async () => {
    const calls = [];
    const hooked = (name) =>
      class {
        async open() {
          await Promise.resolve();
          calls.push(`open ${name}`);
        }
        onStart() {
          calls.push(`start ${name}`);
        }
        onStop() {
          calls.push(`stop ${name}`);
        }
        async close() {
          await Promise.resolve();
          calls.push(`close ${name}`);
        }
      };
    const [Db, Repo] = ['db', 'repo'].map((name) => plug(name, [], hooked(name)));
    for (const cls of [Db, Repo]) {
      onMethod(postConstruct(), cls, 'open');
      onMethod(preDestroy(), cls, 'close');
    }
    const container = await join(peer.create(), [peer.injectable(Repo, inject(Db)), peer.injectable(Db)]);

    expect(calls.splice(0)).toEqual(['open db', 'start db', 'open repo', 'start repo']);
    await container.dispose();
    expect(calls).toEqual(['stop repo', 'close repo', 'stop db', 'close db']);
  });

  test('a @postConstruct that throws or hangs costs only its plug', async () => {
    const plugs = Object.entries({
      fine() {},
      hangs: async () => new Promise(() => {}),
      throws() {
        throw new Error('no ink');
      },
    }).map(([name, open]) => {
      const cls = plug(name, Exporter, recorder(name));
      cls.prototype.open = open;
      onMethod(postConstruct(), cls, 'open');
      return peer.injectable(cls);
    });
    const host = peer.create();
    const container = await join(host, plugs, { timeout: 20 });

    expect(faultsOf(container).toSorted()).toEqual(['CONSTRUCT_FAILED hangs', 'CONSTRUCT_FAILED throws']);
    expect(namesOf(host.getAll(Exporter))).toEqual(['fine']);
  });

  test("a found class that is the host's named singleton is built once", async () => {
    const host = peer.create();
    const Csv = peer.injectable(plug('csv', Exporter, recorder('Csv')));
    peer.singleton(host, 'format', Csv)[isOld ? 'whenTargetNamed' : 'whenNamed']('csv');
    const container = await join(host, [Csv]);

    expect(container.resolve(Csv)).toBe(
      isOld ? host.getNamed('format', 'csv') : host.get('format', { name: 'csv' }),
    );
    expect(Csv.built).toBe(1);
  });

  test("a convention can match on inversify's own mark", async () => {
    const key = isOld ? 'inversify:paramtypes' : '@inversifyjs/core/classIsInjectableFlagReflectKey';
    const host = peer.create();
    await join(host, [{ Csv: peer.injectable(recorder('Csv')), Row: recorder('Row') }], {
      conventions: [{ contract: 'part', match: (cls) => Reflect.hasOwnMetadata(key, cls) }],
    });
    expect(namesOf(host.getAll('part'))).toEqual(['Csv']);
  });

  test('without autobind, an unbound class is missing', async () => {
    const Csv = peer.injectable(plug('csv', [], recorder('Csv')), inject(peer.injectable(recorder('Clock'))));
    expect(faultsOf(await join(peer.create(), [Csv]))).toEqual(['MISSING_DEPENDENCY csv']);
  });

  test('under autobind, asking for a contract too early does not spoil it', async () => {
    const host = peer.createAutomatic();
    expect(() => host.getAll(Exporter)).toThrow('is a contract');
    const container = await join(host, [plug('csv', Exporter, recorder('Csv'))]);

    expect(namesOf(container.resolveAll(Exporter))).toEqual(['Csv']);
    expect(namesOf(host.getAll(Exporter))).toEqual(['Csv']);
  });

  test('dispose takes the plugs out of a restored snapshot', async () => {
    const host = peer.create();
    peer.value(host, Exporter, new (recorder('Own'))());
    const container = await join(host, [plug('csv', Exporter, recorder('Csv'))]);
    host.snapshot();
    host.restore();

    expect(namesOf(container.resolveAll(Exporter))).toEqual(['Own', 'Csv']);
    await container.dispose();
    expect(namesOf(host.getAll(Exporter))).toEqual(['Own']);
  });
});
