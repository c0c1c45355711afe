import { expect, it } from 'vitest';
import { peers, recorder } from '../adapters/peers.js';
import { liveHost, versioned } from '../support/live.js';

it.each(peers)("has $name follow the changes, beside the host's own registrations", async (peer) => {
  const host = peer.create();
  peer.value(host, 'config', { label: 'config' });
  const User = peer.injectable(recorder('User'), peer.inject('a'));
  peer.transient(host, 'each time', User);
  peer.singleton(host, 'once', User);
  const a = (label, body) => versioned('a', label, `inject: ['config']`, body);
  const { container, save } = await liveHost(
    { 'a.js': a('a 1'), 'c.js': versioned('c', 'c') },
    { adapter: peer.adapter(host) },
  );
  const labels = () => peer.getAll(host, 'any').map((each) => each.label);
  const held = () => ['each time', 'once'].map((token) => peer.get(host, token).args[0].label);
  const FirstClass = container.resolve('a').constructor;
  expect(held()).toEqual(['a 1', 'a 1']);

  save({ 'a.js': a('a 2'), 'b.js': versioned('b', 'b') });
  await container.reload();
  expect(labels()).toEqual(['a 2', 'b', 'c']);
  expect(held()).toEqual(['a 2', 'a 1']);
  expect(peer.has(host, FirstClass)).toBe(false);

  save({ 'a.js': a('a 3', `onStart() { throw new Error('no'); }`) });
  expect((await container.reload('a')).applied).toBe(false);
  await container.remove('b');
  await container.disable('c');
  expect(labels()).toEqual(['a 2']);
  expect(['b', 'c'].map((token) => peer.has(host, token))).toEqual([false, false]);
  expect(peer.get(host, 'a')).toBe(container.resolve('a'));
  expect(peer.get(host, 'a').needs).toEqual([{ label: 'config' }]);

  await container.enable('c');
  expect(labels()).toEqual(['a 2', 'c']);
});
