import { contract } from 'plugwell';
import { expect, test } from 'vitest';
import { faultsOf, plug, start } from '../support/plugs.js';
import { recorder, tsyringePeer as peer } from './peers.js';

const { Lifecycle, container: root, delay, inject, injectWithTransform, scoped, singleton } = peer.lib;
const join = (host, modules) => start({ adapter: peer.adapter(host), modules });

test('a @singleton() class that is also found is the one that tsyringe keeps', async () => {
  const Exporter = contract('test.Exporter');
  const Csv = plug('csv', Exporter, recorder('Csv'));
  singleton()(Csv);
  const container = await join(peer.create(), [Csv]);

  expect(container.resolve(Exporter)).toBe(root.resolve(Csv));
  expect(Csv.built).toBe(1);
});

test("a plug gets the host's container-scoped instance, not a new one", async () => {
  const Session = recorder('Session');
  scoped(Lifecycle.ContainerScoped)(Session);
  const host = peer.create();
  const session = host.resolve(Session);
  const Csv = peer.injectable(plug('csv', [], recorder('Csv')), inject(Session));

  expect((await join(host, [Csv])).resolve(Csv).args[0]).toBe(session);
  expect(Session.built).toBe(1);
});

test('delay() breaks a cycle, and a transform is applied', async () => {
  const host = peer.create();
  peer.value(host, 'word', 'abc');
  class Cut {
    transform = (text, length) => text.slice(0, length);
  }
  const [A, B] = ['A', 'B'].map((name) => plug(name, [], recorder(name)));
  peer.injectable(A, inject(delay(() => B)), injectWithTransform('word', Cut, 2));
  peer.injectable(B, inject(A));
  const container = await join(host, [A, B]);

  expect(faultsOf(container)).toEqual([]);
  const a = container.resolve(A);
  expect(a.args[0].args[0]).toBe(a);
  expect(a.args[1]).toBe('ab');
});

test('dispose leaves the registry as it was, even after tsyringe is disposed', async () => {
  const host = peer.create();
  peer.value(host, 'url', 'db://here');
  const state = () => [
    Object.keys(host._registry),
    [...host._registry.entries()].filter(([, list]) => list.length),
  ];
  const before = state();
  const container = await join(host, [peer.injectable(plug('csv', [], recorder('Csv')), inject('url'))]);
  expect(state()).not.toEqual(before);

  await host.dispose();
  await container.dispose();
  expect(state()).toEqual(before);
});
