import 'reflect-metadata';
import { Container as Inversify } from 'inversify';
import { container as tsyringe, inject, injectAll, injectable } from 'tsyringe';
import { describe, expect, it, onTestFinished } from 'vitest';
import { PlugContainer } from '../../src/container/container.js';
import { inversifyAdapter } from '../../src/entries/inversify.js';
import { tsyringeAdapter } from '../../src/entries/tsyringe.js';
import { preparePlan } from '../../src/host/discover.js';
import { nodePlatform } from '../../src/host/node-platform.js';
import { all, described, optional, wrapped } from './in-process.js';
import { boom, holder, logging, plug, start, thrownBy, turn } from './in-process.js';

const idsOf = (list) => list.map((each) => each.id);

describe('with a Preparer', () => {
  /** A container whose classes are out of reach until they are prepared, and whose token 'vague' stands for 'any' until then. */
  async function open(modules) {
    const { plan, loaded, context } = await preparePlan(nodePlatform, { modules, onDiagnostic() {} });
    const [prepared, asked] = [[], []];
    let isVague = true;
    const preparer = {
      provisionalRefOf: (token) => (token === 'vague' && isVague ? context.tokens.refOf('any') : undefined),
      async prepare(_requester, token, pick) {
        asked.push(token);
        await turn();
        if (token === 'vague') isVague = false;
        for (const each of pick().flatMap(({ parts }) => parts)) {
          if (!each.isPrepared) prepared.push(each.entry.id);
          each.isPrepared = true;
        }
      },
    };
    const factories = {
      factoryOf: (entry) => (prepared.includes(entry.id) ? loaded.factoryOf(entry) : undefined),
      failureOf: () => undefined,
    };
    const container = new PlugContainer(plan, factories, { ...context, preparer });
    onTestFinished(() => container.dispose());
    await container.start();
    return { container, preparer, prepared, asked };
  }
  const three = () => [
    plug('a', { as: 'any' }),
    plug('b', { as: ['any', 'vague'] }),
    plug('c', { as: 'any' }),
  ];

  it('builds nothing at start-up, and prepares only what is asked for', async () => {
    const log = [];
    const { container, prepared } = await open([...three(), plug('d', {}, logging(log, 'd'))]);
    expect(container.plugs().map((each) => each.state)).toEqual(Array(4).fill('listed'));
    expect(thrownBy(() => container.resolve('a')).message).toContain('"a" is not imported yet');
    await container.resolveAsync('a');
    await container.resolveAllAsync('any', { id: 'c' });
    expect([prepared, log, container.diagnostics]).toEqual([['a', 'c'], [], []]);
  });

  it('calls no plug synchronously until it can call them all, and prepares none beyond the first answer', async () => {
    const { container, prepared } = await open(three());
    const calls = container.calls('any');
    expect(await calls.first(({ id }) => (id === 'b' ? id : undefined))).toEqual({ id: 'b', value: 'b' });
    expect(prepared).toEqual(['a', 'b']);
    expect(calls.firstSync(({ id }) => id).value).toBe('a');
    expect(thrownBy(() => calls.eachSync(boom))).toMatchObject({ code: 'ASYNC_REQUIRED', id: 'c' });
    expect(container.diagnostics).toEqual([]);
    expect([await calls.each(() => 1), calls.eachSync(() => 1)].map(idsOf)).toEqual([[...'abc'], [...'abc']]);
  });

  it('prepares a wrapper with its plug, and a described plug when it is asked for', async () => {
    const more = [
      plug('wrapper', { inject: [wrapped('any')] }),
      plug('menu', { inject: [described('any')] }),
    ];
    const { container, prepared } = await open([...three(), ...more]);
    await container.resolveAsync('b');
    const [items] = (await container.resolveAsync('menu')).given;
    expect((await items[1].resolveAsync()).given[0].id).toBe('b');
    expect(prepared).toEqual(['b', 'menu', 'wrapper']);
  });

  it('says which plug is not imported, for a call, for a wrapper and for a token that is still vague', async () => {
    const { container } = await open([...three(), plug('wrapper', { inject: [wrapped('any')] })]);
    await container.resolveAsync('a');
    const messages = [() => container.calls('any').eachSync(boom), () => container.resolve('vague')];
    expect(messages.map((each) => thrownBy(each).message)).toEqual(
      Array(2).fill(expect.stringContaining('"a" is not imported yet')),
    );
  });

  it('prepares all the plugs of a call at once, and calls an imported transient synchronously', async () => {
    const { container, asked } = await open([...three(), plug('d', { as: 'any', lifetime: 'transient' })]);
    await container.calls('any').each(() => 1);
    expect([asked, idsOf(container.calls('any').eachSync(() => 1))]).toEqual([['any'], [...'abcd']]);
  });

  it('asks it nothing for a call or a described plug that is prepared already', async () => {
    const { container, asked } = await open([...three(), plug('menu', { inject: [described('any')] })]);
    const [[item]] = (await container.resolveAsync('menu')).given;
    await container.calls('any').each(() => 1);
    asked.length = 0;
    await container.calls('any').each(() => 1);
    await item.resolveAsync();
    expect(asked).toEqual([]);
  });

  it('takes the plug of that id from a newer table that it moves to, or the old one if none is there', async () => {
    const renewed = (id) =>
      plug(id, { as: 'any', lifetime: 'transient' }, logging([], `new ${id}`, { onStart: turn }));
    const newer = await start([renewed('a'), renewed('b'), plug('z', { as: 'any' })]);
    const menu = plug('menu', { inject: [described('any')] });
    const { container, preparer, prepared } = await open([...three(), menu]);
    const [[, b, c]] = (await container.resolveAsync('menu')).given;
    preparer.prepare = async (requester) => void (requester.table = newer.table);
    prepared.push('c');
    expect(idsOf([await b.resolveAsync(), await c.resolveAsync()])).toEqual(['new b', 'c']);
  });

  it.each(['each', 'first'])(
    'gives no answer for a token that only preparing can identify, until %s has',
    async (method) => {
      const { container } = await open(three());
      await container.resolveAllAsync('any');
      for (const use of [() => container.resolve('vague'), () => container.calls('vague').firstSync(() => 1)])
        expect(thrownBy(use).code).toBe('ASYNC_REQUIRED');
      expect(idsOf([await container.calls('vague')[method](() => 1)].flat())).toEqual(['b']);
      expect(idsOf(container.resolveAll('vague'))).toEqual(['b']);
    },
  );
});

describe('with an ExternalResolver', () => {
  async function open(...modules) {
    const peer = tsyringe.createChildContainer();
    peer.register('clock', { useValue: { id: 'theirs' } });
    return { peer, container: await start(modules, { adapter: tsyringeAdapter(peer) }) };
  }

  it('gives its instances first, to resolves, needs and calls, but not through a filter', async () => {
    const { container } = await open(
      plug('ours', { as: 'clock' }),
      plug('user', { inject: ['clock', optional('clock'), all('clock')] }),
    );
    const seen = [
      container.resolve('clock'),
      await container.resolveAsync('clock'),
      ...container.resolve('user').given.flat(),
    ];
    expect(idsOf(seen)).toEqual([...Array(5).fill('theirs'), 'ours']);
    expect(idsOf(await container.resolveAllAsync('clock'))).toEqual(['theirs', 'ours']);
    expect(await container.calls('clock').each(({ id }) => id)).toEqual([
      { id: 'external:"clock"#1', value: 'theirs' },
      { id: 'ours', value: 'ours' },
    ]);
    const filter = { where: () => true };
    const filtered = [
      container.resolve('clock', filter),
      ...container.resolveAll('clock', filter),
      ...container.calls('clock', filter).eachSync(() => 1),
    ];
    expect(idsOf(filtered)).toEqual(['ours', 'ours', 'ours']);
  });

  it('starts what its classes need ahead of them, and blames it for what it cannot build', async () => {
    const log = [];
    const theirs = (cls) => (inject('store')(cls, undefined, 0), injectable()(cls), cls);
    const { container, peer } = await open(
      plug('store', {}, logging(log, 'store', { onStart: turn })),
      plug('a', {}, theirs(class extends logging(log, 'a') {})),
      plug(
        'b',
        {},
        theirs(
          class extends holder('b') {
            field = boom();
          },
        ),
      ),
    );
    expect(log).toEqual(['start store', 'start a']);
    expect(peer.resolve('a').given).toEqual([container.resolve('store')]);
    expect(container.diagnostics[0].message).toMatch(
      /the host's container could not build it.*\n {2}Fix the class or its/,
    );
    expect(peer.isRegistered('b')).toBe(false);
    await container.dispose();
    expect(peer.isRegistered('a')).toBe(false);
  });

  describe('a class that the peer builds', () => {
    const theirs = (cls, decorator) => (decorator(cls, undefined, 0), injectable()(cls), cls);
    const scoped = (log, id, options) =>
      plug(id, { lifetime: 'scoped', ...options }, logging(log, id, { onStart: turn }));

    it.each([
      ['one', inject, ['a']],
      ['all', injectAll, ['a', 'b']],
    ])('has %s of its slow dependencies started for it', async (_, ask, ids) => {
      const log = [];
      const user = theirs(class extends logging(log, 'user') {}, ask('store'));
      const { container } = await open(
        ...ids.map((id) => scoped(log, id, { as: 'store' })),
        plug('user', { lifetime: 'scoped' }, user),
      );
      const { given } = await container.createScope().resolveAsync('user');
      expect([idsOf(given.flat()), log]).toEqual([ids, [...ids, 'user'].map((id) => `start ${id}`)]);
    });

    it.each([inject, injectAll])('has a transient built only once, by the peer', async (ask) => {
      const log = [];
      const { container } = await open(
        plug('job', { lifetime: 'transient' }, logging(log, 'job')),
        plug('user', { lifetime: 'transient' }, theirs(class extends holder('user') {}, ask('job'))),
      );
      for (const _ of [1, 2, 3]) container.resolve('user');
      expect(log).toEqual(Array(3).fill('start job'));
    });

    it('fails with the one that it needs', async () => {
      const { container } = await open(
        plug('store', {}, logging([], 'store', { onStart: boom })),
        plug('needy', {}, theirs(class extends holder('needy') {}, inject('store'))),
      );
      expect(container.heard).toEqual(['START_FAILED store', 'DEPENDENCY_REJECTED needy']);
    });
  });

  it('waits for its asynchronous instances only in an asynchronous resolve or call', async () => {
    const peer = new Inversify();
    peer.bind('clock').toDynamicValue(async () => (await turn(), { id: 'theirs' }));
    peer.bind('broken').toDynamicValue(async () => boom());
    const container = await start([], { adapter: inversifyAdapter(peer) });
    expect((await container.resolveAsync('clock')).id).toBe('theirs');
    expect(await container.calls('clock').each(({ id }) => id)).toMatchObject([{ value: 'theirs' }]);
    expect(() => container.resolve('clock')).toThrow(/asynchronous/);
    await expect(container.calls('broken').each(boom)).rejects.toThrow('boom');
    expect(container.table.users).toBe(0);
  });
});

it.each(['singleton', 'scoped'])(
  'builds a %s chain from its far end, so that the stack stays shallow',
  async (lifetime) => {
    const depthOfStack = () => {
      const limit = Error.stackTraceLimit;
      Error.stackTraceLimit = Infinity;
      const { length } = new Error().stack.split('\n');
      Error.stackTraceLimit = limit;
      return length;
    };
    const chain = Array.from({ length: 150 }, (_, at) =>
      plug(`n${at + 1}`, { lifetime, inject: [at % 2 ? all(`n${at}`) : `n${at}`] }),
    );
    const depths = [];
    const container = await start([
      plug(
        'n0',
        { lifetime },
        class {
          depth = depths.push(depthOfStack());
        },
      ),
      ...chain,
    ]);
    for (const _ of [1, 2]) expect(container.createScope().resolve('n150').given[0][0].id).toBe('n149');
    expect(Math.max(...depths)).toBeLessThan(100);
  },
);
