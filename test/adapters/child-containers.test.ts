import { all, contract } from 'plugwell';
import { describe, expect, test } from 'vitest';
import { plug, start } from '../support/plugs.js';
import { peers, recorder } from './peers.js';

const Greeter = contract('test.Greeter');
const transient = { lifetime: 'transient' };

describe.each(peers)('$name', (peer) => {
  async function family(modules, register = () => {}) {
    const parent = peer.create();
    peer.value(parent, 'who', 'parent');
    register(parent);
    const container = await start({ adapter: peer.adapter(parent), modules, strict: true });
    const child = peer.create(parent);
    peer.value(child, 'who', 'child');
    return { parent, child, container };
  }

  test('a transient gets the registrations of the child that asks for it, in either style and at any depth', async () => {
    const Theirs = peer.injectable(plug('a', Greeter, recorder('Theirs'), transient), peer.inject('who'));
    const Ours = plug('b', Greeter, recorder('Ours'), { ...transient, inject: ['who', all('who')] });
    const Helper = peer.injectable(recorder('Helper'), peer.inject('who'));
    const Outer = plug('outer', [], recorder('Outer'), { ...transient, inject: [Theirs, Ours, 'helper'] });
    const { parent, child, container } = await family([Theirs, Ours, Outer], (host) =>
      peer.transient(host, 'helper', Helper),
    );
    const whoIn = (greeters) => greeters.map((each) => each.args[0]);

    for (const [asker, who] of [
      [child, 'child'],
      [parent, 'parent'],
      [peer.create(child), 'child'],
    ]) {
      expect(whoIn(peer.getAll(asker, Greeter))).toEqual([who, who]);
      expect(whoIn(peer.get(asker, Outer).args)).toEqual([who, who, who]);
      expect(peer.get(asker, Ours).args[1]).toEqual([who]);
    }
    expect(whoIn(container.resolveAll(Greeter))).toEqual(['parent', 'parent']);
  });

  test("a singleton never holds a child's registration", async () => {
    const Shared = peer.injectable(plug('shared', [], recorder('Shared')), peer.inject('who'));
    const User = peer.injectable(plug('user', [], recorder('User'), transient), peer.inject(Shared));
    const { child } = await family([Shared, User]);
    expect(peer.get(child, User).args[0].args).toEqual(['parent']);
  });

  test("a child's registration takes the place of a plug in what the peer builds for it", async () => {
    const User = peer.injectable(plug('user', [], recorder('User'), transient), peer.inject(Greeter));
    const { parent, child } = await family([plug('real', Greeter, recorder('Real')), User]);
    peer.value(child, Greeter, 'fake');
    expect(peer.get(child, User).args).toEqual(['fake']);
    expect(peer.get(parent, User).args[0].constructor.name).toBe('Real');
  });
});
