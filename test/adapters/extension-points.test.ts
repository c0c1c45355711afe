import { Plug, PlugContext, calls, contract, one } from 'plugwell';
import { describe, expect, test } from 'vitest';
import { faultsOf, plug, start } from '../support/plugs.js';
import { namesOf, peers, recorder } from './peers.js';

const Cache = contract('test.Cache');

describe.each(peers)('$name', (peer) => {
  const join = (host, modules, options) => start({ adapter: peer.adapter(host), modules, ...options });

  test('a fallback yields to another plug, and prefer decides, for the peer as for plugwell', async () => {
    const host = peer.create();
    const User = peer.injectable(plug('user', [], recorder('User')), peer.inject(Cache));
    const Memory = plug('z', Cache, recorder('Memory'), { fallback: true });
    const container = await join(host, [Memory, User], { prefer: ['a'] });
    const held = () => container.resolve(User).args[0].constructor.name;
    expect(held()).toBe('Memory');

    await container.add({ modules: [plug('b', Cache, recorder('Redis'))] });
    expect(held()).toBe('Redis');
    await container.add({ modules: [plug('a', Cache, recorder('Disk'))] });
    expect([held(), ...namesOf(peer.getAll(host, Cache))]).toEqual(['Disk', 'Disk', 'Redis', 'Memory']);
    if (!(peer.major > 6)) expect(peer.get(host, Cache)).toBe(container.resolve(Cache));
    expect(faultsOf(container)).toEqual([]);
  });

  test("one() picks a plug beside the host's registration, and calls() reaches both", async () => {
    const host = peer.create();
    peer.value(host, Cache, new (recorder('Own'))());
    const User = plug('user', [], recorder('User'), { inject: [one(Cache, { id: 'redis' }), calls(Cache)] });
    const container = await join(host, [plug('redis', Cache, recorder('Redis')), User]);
    const [picked, caches] = container.resolve(User).args;

    expect(namesOf([picked])).toEqual(['Redis']);
    expect(caches.eachSync((each) => each.constructor.name).map((each) => each.value)).toEqual([
      'Own',
      'Redis',
    ]);
  });

  test('the peer lists the methods of a class that it builds', async () => {
    const host = peer.create();
    peer.value(host, 'folder', '/docs');
    class Files extends recorder('Base') {
      open(name) {
        return `${this.args[0]}/${name}`;
      }
    }
    Plug('command')(Files.prototype, 'open');
    await join(host, [peer.injectable(plug('files', [], Files), peer.inject('folder'))], { strict: true });
    expect(peer.getAll(host, 'command').map((command) => command('a'))).toEqual(['/docs/a']);
  });

  test('a class that the peer builds gets its own PlugContext, and what it defers runs when it stops', async () => {
    const undone = [];
    const withContext = (id, options) =>
      peer.injectable(
        plug(
          id,
          'user',
          class {
            constructor(context) {
              this.id = context.id;
              context.defer(() => undone.push(context.id));
            }
          },
          options,
        ),
        peer.inject(PlugContext),
      );
    const container = await join(peer.create(), [withContext('a'), withContext('b')], { strict: true });
    expect(container.resolveAll('user').map((each) => each.id)).toEqual(['a', 'b']);
    await container.dispose();
    expect(undone.toSorted()).toEqual(['a', 'b']);
  });
});
