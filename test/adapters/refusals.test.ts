import { contract } from 'plugwell';
import { describe, expect, test } from 'vitest';
import { faultsOf, plug, start } from '../support/plugs.js';
import { inversifyPeers, peers, recorder, tsyringePeer } from './peers.js';

const Hook = contract('test.Hook');
const transient = (id) => plug(id, [], recorder(id), { lifetime: 'transient' });
const join = (peer, host, modules, options) => start({ adapter: peer.adapter(host), modules, ...options });

describe.each(peers)('$name', (peer) => {
  test("a transient whose dependency of the host's cannot be built is reported at start-up, with nothing built", async () => {
    const host = peer.create();
    const Repo = peer.injectable(recorder('Repo'), peer.inject('database url'));
    peer.transient(host, 'repo', Repo);
    peer.value(host, 'name', 'x');
    const Job = peer.injectable(transient('job'), peer.inject('repo'));
    const Fine = peer.injectable(transient('fine'), peer.inject('name'));
    const told = [];
    const container = await join(peer, host, [Job, Fine], {
      onDiagnostic: (each) => told.push(each.message),
    });

    expect(faultsOf(container)).toEqual(['CONSTRUCT_FAILED job']);
    expect(told).toEqual([expect.stringContaining('database url')]);
    expect(Job.built + Repo.built + Fine.built).toBe(0);
    await expect(join(peer, host, [Job], { strict: true })).rejects.toThrow('database url');
  });

  test('an empty list is reported where the peer refuses one, until a plug fills it', async () => {
    const Menu = peer.injectable(transient('menu'), peer.injectAll(Hook));
    const container = await join(peer, peer.create(), [Menu]);
    expect(faultsOf(container)).toEqual(peer.major > 6 ? [] : ['CONSTRUCT_FAILED menu']);

    await container.add({ modules: [plug('hook', Hook, recorder('Hook'))] });
    expect(faultsOf(container)).toEqual([]);
    expect(container.resolve(Menu).args[0]).toHaveLength(1);
  });
});

test('tsyringe: a transient with @inject and no @injectable is reported at start-up', async () => {
  class Job {
    constructor(name) {
      this.name = name;
    }
  }
  tsyringePeer.inject('name')(plug('job', [], Job, { lifetime: 'transient' }), undefined, 0);
  const host = tsyringePeer.create();
  tsyringePeer.value(host, 'name', 'x');
  const { diagnostics } = await join(tsyringePeer, host, [Job]);
  expect(diagnostics.map((each) => each.message)).toEqual([expect.stringContaining('no @injectable()')]);
});

test.each(inversifyPeers)(
  '$name: a wrong name and an ambiguous binding are reported at start-up',
  async (peer) => {
    const host = peer.create();
    peer.named(peer.value(host, 'url', 'a'), 'main');
    for (const port of [80, 81]) peer.value(host, 'port', port);
    const modules = [
      peer.injectable(transient('misnamed'), [peer.inject('url'), peer.lib.named('backup')]),
      peer.injectable(transient('named'), [peer.inject('url'), peer.lib.named('main')]),
      peer.injectable(transient('vague'), peer.inject('port')),
    ];
    expect(faultsOf(await join(peer, host, modules))).toEqual([
      'CONSTRUCT_FAILED misnamed',
      'CONSTRUCT_FAILED vague',
    ]);
  },
);
