import { contract, value, wrapped } from 'plugwell';
import { describe, expect, test } from 'vitest';
import { faultsOf, plug, start, thrownBy } from '../support/plugs.js';
import { expectSame, namesOf, peers, recorder } from './peers.js';

const Exporter = contract('test.Exporter');
const exporter = (name, options) => plug(name, Exporter, recorder(name), options);

describe.each(peers)('$name', (peer) => {
  const join = (host, modules, options) => start({ adapter: peer.adapter(host), modules, ...options });

  test('lists the same plugs in the same order, and so does its child', async () => {
    const host = peer.create();
    const Csv = exporter('Csv');
    const container = await join(host, [Csv, exporter('Xml', { order: -1 }), exporter('Pdf')]);

    expect(namesOf(container.resolveAll(Exporter))).toEqual(['Xml', 'Csv', 'Pdf']);
    expectSame(peer.getAll(host, Exporter), container.resolveAll(Exporter));
    expectSame(peer.getAll(peer.create(host), Exporter), container.resolveAll(Exporter));
    expect(peer.get(host, Csv)).toBe(container.resolve(Csv));
    expect(Csv.built).toBe(1);
  });

  test.each(['itself', 'its parent'])('lists what the host registered in %s first', async (place) => {
    const parent = peer.create();
    const host = peer.create(parent);
    const Own = peer.injectable(recorder('Own'));
    peer.singleton(place === 'itself' ? host : parent, Exporter, Own);
    const Menu = plug('menu', [], peer.injectable(recorder('Menu'), peer.injectAll(Exporter)));
    const Button = plug('button', [], peer.injectable(recorder('Button'), peer.inject(Exporter)));
    const container = await join(host, [exporter('Csv'), exporter('Pdf'), Menu, Button]);

    const all = container.resolveAll(Exporter);
    expect(namesOf(all)).toEqual(['Own', 'Csv', 'Pdf']);
    expectSame(peer.getAll(host, Exporter), all);
    expectSame(container.resolve(Menu).args[0], all);
    expect(container.resolve(Button).args[0]).toBe(all[0]);
    expect(container.resolve(Exporter)).toBe(all[0]);
    if (!(peer.major > 6)) expect(peer.get(peer.create(host), Exporter)).toBe(all[0]);

    await container.dispose();
    expectSame(peer.getAll(host, Exporter), [all[0]]);
    expect(peer.has(host, Exporter)).toBe(place === 'itself');
    expect(Own.built).toBe(1);
  });

  test('gives a class itself, not its subclass, when one is asked for', async () => {
    const host = peer.create();
    const Base = plug('a', [], recorder('Base'));
    const Sub = plug('b', [], recorder('Sub', Base));
    const User = plug('user', [], peer.injectable(recorder('User'), peer.inject(Base)));
    const container = await join(host, [Base, Sub, User]);

    expect(namesOf(peer.getAll(host, Base))).toEqual(['Base', 'Sub']);
    expect(container.resolve(User).args[0]).toBe(container.resolve(Base));
    if (peer.major > 6) expect(() => peer.get(host, Base)).toThrow(/Ambiguous/);
    else expect(peer.get(host, Base)).toBe(container.resolve(Base));
  });

  test('never sees a singleton that failed, but throws for a transient that fails', async () => {
    const host = peer.create();
    const failing = () =>
      class {
        constructor() {
          throw new Error('no ink');
        }
      };
    const Job = contract('test.Job');
    const container = await join(host, [
      exporter('Csv'),
      plug('broken', Exporter, failing()),
      plug('job', Job, failing(), { lifetime: 'transient' }),
    ]);

    expect(faultsOf(container)).toEqual(['CONSTRUCT_FAILED broken']);
    expect(namesOf(peer.getAll(host, Exporter))).toEqual(['Csv']);
    expect(container.resolveAll(Job)).toEqual([]);
    expect(() => peer.getAll(host, Job)).toThrow('no ink');
  });

  test('keeps to lifetimes, and hands a scoped plug to what it builds for that scope', async () => {
    const host = peer.create();
    const Request = plug('request', [], recorder('Request'), { lifetime: 'scoped' });
    const Handler = plug('handler', [], peer.injectable(recorder('Handler'), peer.inject(Request)), {
      lifetime: 'transient',
    });
    const container = await join(host, [exporter('Csv', { lifetime: 'transient' }), Request, Handler]);

    expect(peer.get(host, Exporter)).not.toBe(peer.get(host, Exporter));
    for (const scope of [container.createScope(), container.createScope()])
      expect(scope.resolve(Handler).args[0]).toBe(scope.resolve(Request));
    expect([Request.built, Handler.built]).toEqual([2, 2]);
    expect(thrownBy(() => peer.get(host, Request)).code).toBe('SCOPE_REQUIRED');
  });

  test('gets wrappers in place of what they wrap', async () => {
    const host = peer.create();
    const container = await join(host, [exporter('Csv'), exporter('Cache', { inject: [wrapped(Exporter)] })]);
    expect(namesOf(peer.getAll(host, Exporter))).toEqual(['Cache']);
    expectSame(peer.getAll(host, Exporter), container.resolveAll(Exporter));
  });

  test('gives a provision in place of its own registration, until dispose', async () => {
    const host = peer.create();
    peer.value(host, 'url', 'real');
    const Client = plug('client', [], peer.injectable(recorder('Client'), peer.inject('url')));
    const container = await join(host, [Client], { provide: [value('url', 'fake')] });

    expect(container.resolve(Client).args).toEqual(['fake']);
    expect(peer.getAll(host, 'url')).toEqual(['fake']);
    await container.dispose();
    expect(peer.getAll(host, 'url')).toEqual(['real']);
  });

  test('has no plug left after dispose, and takes new ones', async () => {
    const host = peer.create();
    const Csv = peer.injectable(exporter('Csv'));
    const first = await join(host, [Csv]);
    const [old] = peer.getAll(host, Exporter);
    await first.dispose();
    expect([peer.has(host, Exporter), peer.has(host, Csv)]).toEqual([false, false]);
    if (peer.major > 6) expect(peer.getAll(host, Exporter)).toEqual([]);
    else expect(() => peer.getAll(host, Exporter)).toThrow(/is a contract|No matching bindings/);

    const second = await join(host, [Csv]);
    expectSame(peer.getAll(host, Exporter), second.resolveAll(Exporter));
    expect(second.resolve(Csv)).not.toBe(old);
  });

  test.each(['one adapter', 'two adapters', 'a child'])(
    'keeps two containers apart, with %s',
    async (way) => {
      const host = peer.create();
      peer.value(host, Exporter, new (recorder('Own'))());
      const Store = plug('store', [], recorder('Store'));
      const Csv = peer.injectable(exporter('Csv', { lifetime: 'transient' }), peer.inject(Store));
      const adapter = peer.adapter(host);
      const other = way === 'a child' ? peer.create(host) : host;
      const a = await start({ adapter, modules: [Store, Csv] });
      const b = await start({
        adapter: way === 'one adapter' ? adapter : peer.adapter(other),
        modules: [Store, Csv, exporter('Pdf')],
      });

      expect(namesOf(a.resolveAll(Exporter))).toEqual(['Own', 'Csv']);
      expect(namesOf(b.resolveAll(Exporter))).toEqual(['Own', 'Csv', 'Pdf']);
      expect(a.resolve(Store)).not.toBe(b.resolve(Store));
      for (const each of [a, b, a]) expect(each.resolve(Csv).args[0]).toBe(each.resolve(Store));

      await a.dispose();
      expect(namesOf(peer.getAll(other, Exporter))).toEqual(['Own', 'Csv', 'Pdf']);
      await b.dispose();
      expect(namesOf(peer.getAll(other, Exporter))).toEqual(['Own']);
    },
  );

  test("a build in a child's container, nested in one of the parent's, does not take the outer one's plugs", async () => {
    const host = peer.create();
    const Store = contract('test.Store');
    const Shop = peer.injectable(recorder('Shop'), peer.inject(Store));
    peer.transient(host, Shop, Shop);
    const Inner = peer.injectable(exporter('Inner', { lifetime: 'transient' }), peer.inject(Shop));
    const store = (name) => plug(name, Store, recorder(name));
    class Outer {
      constructor(shop) {
        this.stores = [shop.args[0], inChild.resolve(Inner).args[0].args[0]];
      }
    }
    plug('outer', [], peer.injectable(Outer, peer.inject(Shop)), { lifetime: 'transient' });
    const first = await join(host, [store('First'), Outer]);
    await join(host, [store('Last')]);
    const inChild = await join(peer.create(host), [Inner]);

    expect(namesOf(first.resolve(Outer).stores)).toEqual(['First', 'Last']);
  });

  test('refuses what is not its container', () => {
    const foreign = peers.find((each) => each.adapter !== peer.adapter).create();
    for (const wrong of [undefined, null, {}, peer.lib, foreign]) {
      expect(thrownBy(() => peer.adapter(wrong))).toMatchObject({
        code: 'INVALID_OPTION',
        message: expect.stringContaining('is not a container of'),
      });
    }
  });
});
