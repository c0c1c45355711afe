import { all } from 'plugwell';
import { describe, expect, test } from 'vitest';
import { faultsOf, plug, start } from '../support/plugs.js';
import { inversifyPeers, namesOf, recorder } from './peers.js';

describe.each(inversifyPeers)('$name', (peer) => {
  const join = (host, modules, options) => start({ adapter: peer.adapter(host), modules, ...options });

  test.each(['transient', 'singleton'])(
    'named %s bindings stay as they were beside found classes',
    async (scope) => {
      const host = peer.create();
      const [Trim, Pad, Cut] = ['Trim', 'Pad', 'Cut'].map((name) => peer.injectable(recorder(name)));
      for (const cls of [Trim, Pad]) peer.named(peer[scope](host, 'step', cls), cls.name);
      const User = peer.injectable(
        plug('user', 'user', recorder('User')),
        [peer.inject('step'), peer.lib.named('Trim')],
        peer.inject('step'),
      );
      const conventions = [{ contract: 'step', match: (cls) => cls !== User }];
      const kept = await join(host, [{ Trim, Pad }], { conventions });
      expect(peer.getNamed(host, 'step', 'Pad')).toBeInstanceOf(Pad);
      expect(namesOf(kept.resolveAll('step'))).toEqual(['Pad', 'Trim']);
      await kept.dispose();

      const container = await join(host, [{ Trim, Pad, Cut, User }], { conventions });
      expect(faultsOf(container)).toEqual([]);
      expect(peer.getNamed(host, 'step', 'Pad')).toBeInstanceOf(Pad);
      expect(peer.get(host, 'step')).toBeInstanceOf(Cut);
      expect(namesOf(container.resolve(User).args)).toEqual(['Trim', 'Cut']);
      expect(namesOf(container.resolveAll('step'))).toEqual(['Cut', 'Pad', 'Trim']);
    },
  );

  test('plugs of both styles and any lifetime wait for async bindings', async () => {
    const host = peer.create();
    host
      .bind('db')
      .toDynamicValue(() => Promise.resolve('connected'))
      .inSingletonScope();
    host.bind('ticket').toDynamicValue(async () => 7);
    peer.transient(host, 'repo', peer.injectable(recorder('Repo'), peer.inject('ticket')));
    const Theirs = peer.injectable(plug('a', [], recorder('Theirs')), peer.inject('db'));
    const Ours = plug('b', [], recorder('Ours'), { inject: ['ticket', all('ticket')] });
    const Job = peer.injectable(
      plug('job', [], recorder('Job'), { lifetime: 'transient' }),
      peer.inject('repo'),
    );
    const container = await join(host, [Theirs, Ours, Job], { strict: true });

    expect(container.resolve(Theirs).args).toEqual(['connected']);
    expect(container.resolve(Ours).args).toEqual([7, [7]]);
    expect(await container.resolveAsync('ticket')).toBe(7);
    for (const job of [await container.resolveAsync(Job), await host.getAsync(Job)])
      expect(job.args[0].args).toEqual([7]);
    expect([Theirs.built, Job.built]).toEqual([1, 2]);
  });

  test('an async binding that fails or hangs costs only the plugs that need it', async () => {
    const host = peer.create();
    host.bind('fails').toDynamicValue(() => Promise.reject(new Error('refused')));
    host.bind('hangs').toDynamicValue(() => new Promise(() => {}));
    const user = (id) => peer.injectable(plug(id, 'user', recorder(id)), peer.inject(id));
    const container = await join(
      host,
      [user('fails'), user('hangs'), plug('fine', 'user', recorder('Fine'))],
      { timeout: 20 },
    );

    expect(faultsOf(container).toSorted()).toEqual(['CONSTRUCT_FAILED fails', 'CONSTRUCT_FAILED hangs']);
    expect(namesOf(host.getAll('user'))).toEqual(['Fine']);
  });

  test("a plug that needs nothing asynchronous is ready at once for the host's factories", async () => {
    const host = peer.create();
    host.bind('url').toDynamicValue(() => 'db://here');
    const Store = peer.injectable(plug('a', [], recorder('Store')), peer.inject('url'));
    host.bind('located').toDynamicValue(() => host.get(Store));
    const User = peer.injectable(plug('b', [], recorder('User')), peer.inject('located'));
    const container = await join(host, [Store, User], { strict: true });
    expect(container.resolve(User).args[0]).toBe(container.resolve(Store));
  });
});
