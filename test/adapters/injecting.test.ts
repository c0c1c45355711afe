import { all, contract, optional } from 'plugwell';
import { describe, expect, test } from 'vitest';
import { faultsOf, plug, service, start } from '../support/plugs.js';
import { expectSame, namesOf, peers, recorder } from './peers.js';

const Exporter = contract('test.Exporter');
const Logger = contract('test.Logger');

describe.each(peers)('$name', (peer) => {
  const join = (host, modules, options) => start({ adapter: peer.adapter(host), modules, ...options });

  test("plugs of both styles inject the host's contracts, strings and symbols", async () => {
    const parent = peer.create();
    const host = peer.create(parent);
    const port = Symbol('port');
    const Console = peer.injectable(recorder('Console'));
    peer.singleton(parent, Logger, Console);
    peer.value(host, 'url', 'db://here');
    peer.value(host, port, 0);
    if (peer.lacksOptional) peer.alias(host, 'absent', port);
    const absent = peer.lacksOptional ? 0 : undefined;
    const ownCopy = contract('test.Logger');
    const tokens = [Logger, 'url', port, ownCopy];
    const Ours = plug('ours', [], recorder('Ours'), {
      inject: [...tokens, optional('absent'), all(ownCopy)],
    });
    const Theirs = peer.injectable(
      plug('theirs', [], recorder('Theirs')),
      ...tokens.map((each) => peer.inject(each)),
      peer.injectOptional('absent'),
      peer.injectAll(Logger),
    );
    const container = await join(host, [Ours, Theirs, service('log', Logger, recorder('Found'))]);

    const logger = peer.get(parent, Logger);
    expect(faultsOf(container)).toEqual([]);
    for (const cls of [Ours, Theirs])
      expect(container.resolve(cls).args).toEqual([logger, 'db://here', 0, logger, absent, [logger]]);
    expect(Console.built).toBe(1);
  });

  test("checks the peer's decorators before any constructor runs", async () => {
    const [A, B, Lost] = ['A', 'B', 'Lost'].map((name) => plug(name, [], recorder(name)));
    peer.injectable(A, peer.inject(B));
    peer.injectable(B, peer.inject(A));
    peer.injectable(Lost, peer.inject(Logger));
    const Vague = plug(
      'Vague',
      [],
      class {
        constructor(url, other) {
          this.args = [url, other];
        }
      },
    );
    peer.injectable(Vague, peer.inject('url'));
    const container = await join(peer.create(), [A, B, Lost, Vague]);

    expect(faultsOf(container).toSorted()).toEqual([
      'CYCLE A',
      'CYCLE B',
      'MISSING_DEPENDENCY Lost',
      'UNKNOWN_PARAMETER Vague',
    ]);
    expect(A.built + B.built + Lost.built).toBe(0);
  });

  test('names a parameter whose reflected type says nothing', async () => {
    class Csv {
      constructor(url, options) {
        this.args = [url, options];
      }
    }
    plug('csv', [], Csv);
    Reflect.defineMetadata('design:paramtypes', [String, Object], Csv);
    const container = await join(peer.create(), [peer.injectable(Csv, peer.inject('url'))]);
    expect(faultsOf(container)).toEqual(['UNKNOWN_PARAMETER csv']);
  });

  test('starts a plug before the peer injects it, also through classes that the peer makes', async () => {
    const host = peer.createAutomatic();
    class Database {
      async onStart() {
        await Promise.resolve();
        this.isOpen = true;
      }
    }
    const Unlisted = peer.injectable(recorder('Unlisted'), peer.inject(Database));
    peer.singleton(host, 'repo', peer.injectable(recorder('Repo'), peer.inject(Database)));
    const users = [
      peer.injectable(plug('a', Exporter, recorder('Direct')), peer.inject(Database)),
      peer.injectable(plug('b', Exporter, recorder('ByUnlisted')), peer.inject(Unlisted)),
      peer.injectable(plug('c', Exporter, recorder('ByHost')), peer.inject('repo')),
    ];
    const container = await join(host, [...users, service('z', [], Database)]);

    expect(faultsOf(container)).toEqual([]);
    const [a, b, c] = container.resolveAll(Exporter).map((each) => each.args[0]);
    expectSame([a, b.args[0], c.args[0]], Array(3).fill(container.resolve(Database)));
    expect(a.isOpen).toBe(true);
  });

  test('lets the peer make an unregistered class, but never a contract or an optional one', async () => {
    const Clock = peer.injectable(recorder('Clock'));
    const Ours = plug('ours', [], recorder('Ours'), { inject: [Clock, optional(recorder('Cache'))] });
    const Lost = peer.injectable(plug('lost', [], recorder('Lost')), peer.inject(Logger));
    const container = await join(peer.createAutomatic(), [Ours, Lost]);

    expect(container.resolve(Ours).args).toEqual([expect.any(Clock), undefined]);
    expect(faultsOf(container)).toEqual(['MISSING_DEPENDENCY lost']);
    expect(container.resolveAll(Logger)).toEqual([]);
  });

  test('has the peer build the unmarked classes that a convention takes', async () => {
    const host = peer.create();
    peer.value(host, 'url', 'db://here');
    const Base = recorder('Base');
    const Csv = peer.injectable(recorder('Csv', Base), peer.inject('url'));
    const container = await join(host, [{ Csv, Pdf: recorder('Pdf', Base) }], {
      conventions: [{ contract: Base }],
    });

    expect(container.resolveAll(Base).map((each) => each.args)).toEqual([['db://here'], []]);
    expectSame(peer.getAll(host, Base), container.resolveAll(Base));
  });

  describe("a found class that is the host's singleton", () => {
    const ways = {
      'under itself': (host, cls) => (peer.singleton(host, cls, cls), cls),
      'under a string': (host, cls) => (peer.singleton(host, 'csv', cls), 'csv'),
      'as a value': (host, cls) => (peer.value(host, 'csv', new cls()), 'csv'),
      'under its contract': (host, cls) => (peer.singleton(host, Exporter, cls), Exporter),
      'behind an alias': (host, cls) => (
        peer.singleton(host, cls, cls),
        peer.alias(host, Exporter, cls),
        cls
      ),
    };

    test.each(
      Object.keys(ways).flatMap((way) => [
        [way, 'the peer'],
        [way, 'a parent'],
      ]),
    )('%s in %s is built once, listed once, and neither started nor stopped', async (way, place) => {
      const parent = peer.create();
      const host = place === 'the peer' ? parent : peer.create(parent);
      const calls = [];
      const Csv = peer.injectable(plug('csv', Exporter, recorder('Csv')));
      Object.assign(Csv.prototype, { onStart: () => calls.push('start'), onStop: () => calls.push('stop') });
      const token = ways[way](parent, Csv);
      const User = peer.injectable(plug('user', [], recorder('User')), peer.inject(Csv));
      const container = await join(host, [Csv, User, plug('avro', Exporter, recorder('Avro'))]);

      const instance = container.resolve(Csv);
      expect(faultsOf(container)).toEqual([]);
      expect(namesOf(container.resolveAll(Exporter))).toEqual(['Avro', 'Csv']);
      expectSame(peer.getAll(host, Exporter), container.resolveAll(Exporter));
      expect(container.resolve(User).args[0]).toBe(instance);
      await container.dispose();
      expect(peer.get(host, token)).toBe(instance);
      expect([Csv.built, calls]).toEqual([1, []]);
    });
  });

  test("the host's transient registration of a plug is listed once, and its alias gives the plug", async () => {
    const host = peer.create();
    const Csv = peer.injectable(plug('csv', Exporter, recorder('Csv')));
    peer.transient(host, Exporter, Csv);
    peer.alias(host, 'default', Csv);
    const container = await join(host, [Csv]);

    expectSame(container.resolveAll(Exporter), [peer.get(host, 'default')]);
    expectSame(peer.getAll(host, Exporter), container.resolveAll(Exporter));
    expect(Csv.built).toBe(1);
  });
});
