import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { discover as discoverInBrowser } from '../../src/entries/browser.js';
import {
  Inject,
  PlugContext,
  all,
  contract,
  described,
  factory,
  later,
  optional,
  perScope,
  value,
  wrapped,
} from './in-process.js';
import { boom, gate, holder, logging, plug, service, start, thrownBy, turn } from './in-process.js';

const idsOf = (list) => list.map((each) => each.id);
const broken = (id, options) =>
  plug(
    id,
    options,
    class {
      field = boom();
    },
  );

it('gives a plug its settings, and leaves a parameter with no entry to its default', async () => {
  const schema = { '~standard': { version: 1, vendor: 'test', validate: (given) => ({ value: given }) } };
  class Server {
    constructor(name = 'default', given) {
      this.given = [name, given];
    }
  }
  Inject(schema)(Server, undefined, 1);
  const container = await start([plug('a', { settings: schema }, Server)], { settings: { a: { port: 1 } } });
  expect(container.resolve('a').given).toEqual(['default', { port: 1 }]);
});

it('gives undefined for an optional need that is absent or fails', async () => {
  const container = await start([broken('b'), plug('a', { inject: [optional('none'), optional('b')] })]);
  expect([container.resolve('a').given, container.heard]).toEqual([
    [undefined, undefined],
    ['CONSTRUCT_FAILED b'],
  ]);
});

describe('a synchronous call cannot wait', () => {
  const slow = (id, options) =>
    plug(
      id,
      { lifetime: 'transient', ...options },
      class {
        async onStart() {}
      },
    );

  it('for a described plug', async () => {
    const container = await start([slow('a'), plug('menu', { inject: [described('a')] })]);
    const [[item]] = container.resolve('menu').given;
    expect(thrownBy(item.resolve).code).toBe('ASYNC_REQUIRED');
  });

  it('for the first of several in line, where an asynchronous one can', async () => {
    const container = await start([slow('a', { as: 'db' }), plug('b', { as: 'db', fallback: true })]);
    expect(thrownBy(() => container.resolve('db')).code).toBe('ASYNC_REQUIRED');
    expect((await container.resolveAsync('db')).onStart).toBeDefined();
  });

  it('for an optional need of a class that has been built before', async () => {
    let waits = false;
    const sometimes = class {
      onStart = () => (waits ? turn() : undefined);
    };
    const lifetime = 'transient';
    const container = await start([
      plug('a', { lifetime }, sometimes),
      plug('user', { lifetime, inject: [optional('a')] }),
    ]);
    container.resolve('user');
    waits = true;
    expect(thrownBy(() => container.resolve('user')).code).toBe('ASYNC_REQUIRED');
    expect(container.heard).toEqual([]);
  });

  it("but takes a host's value whose class has an asynchronous onStart", async () => {
    class Db {
      async onStart() {}
    }
    const db = new Db();
    expect((await start([], { provide: [value(Db, db)] })).resolve(Db)).toBe(db);
  });
});

it('a scoped instance that turns out to start slowly goes on starting in its scope', async () => {
  let waits = false;
  let starts = 0;
  const sometimes = class {
    onStart = () => (starts++, waits ? turn() : undefined);
  };
  const container = await start([plug('a', { lifetime: 'scoped' }, sometimes)]);
  container.createScope().resolve('a');
  waits = true;
  const scope = container.createScope();
  expect(thrownBy(() => scope.resolve('a')).code).toBe('ASYNC_REQUIRED');
  await scope.resolveAsync('a');
  expect(starts).toBe(2);
});

it('a transient factory is called for every instance', async () => {
  let count = 0;
  const container = await start([], {
    provide: [factory('n', () => ({ n: ++count }), { lifetime: 'transient' })],
  });
  expect([1, 2, 3].map(() => container.resolve('n').n)).toEqual([1, 2, 3]);
});

it('a filter looks among the subclasses, also after the class itself was resolved', async () => {
  const Base = plug('base');
  const container = await start([
    Base,
    plug(
      'sub',
      {},
      class extends Base {
        id = 'sub';
      },
    ),
  ]);
  const found = [undefined, { id: 'sub' }, { where: ({ id }) => id === 'sub' }].map((each) =>
    container.resolve(Base, each),
  );
  expect(idsOf(found)).toEqual(['base', 'sub', 'sub']);
  expect(idsOf(container.resolveAll(Base))).toEqual(['base', 'sub']);
  expect(container.resolve(Base).id).toBe('base');
});

it('a list with a transient subclass is new each time', async () => {
  const Base = plug('base');
  const container = await start([Base, plug('sub', { lifetime: 'transient' }, class extends Base {})]);
  expect(container.resolveAll(Base)[1]).not.toBe(container.resolveAll(Base)[1]);
});

describe('under strict', () => {
  const modules = () => [plug('a', { as: 'any' }), plug('b', { as: 'any' })];

  it('a list may lack a disabled plug', async () => {
    const container = await start(modules(), { strict: true, disabled: ['b'] });
    expect(idsOf(container.resolveAll('any'))).toEqual(['a']);
  });

  it.each([true, false])(
    'a list or a call may not lack one that waits for a dependency: %s',
    async (strict) => {
      const container = await start(modules(), { strict });
      await container.add({ modules: [plug('c', { as: 'any', inject: ['absent'] })] });
      for (const list of [
        () => container.resolveAll('any'),
        () => container.calls('any').eachSync(() => 1),
      ]) {
        if (strict) expect(thrownBy(list).code).toBe('MISSING_DEPENDENCY');
        else expect(idsOf(list())).toEqual(['a', 'b']);
      }
    },
  );
});

it('a scope that was given no value says MISSING_DEPENDENCY, and a wrong one INVALID_OPTION', async () => {
  const scoped = (id) => plug(id, { as: 'two', lifetime: 'scoped' });
  const container = await start([scoped('a'), scoped('b')], { provide: [perScope('user')] });
  expect(thrownBy(() => container.createScope().resolve('user')).code).toBe('MISSING_DEPENDENCY');
  expect(thrownBy(() => container.createScope([value('two', 1)])).code).toBe('INVALID_OPTION');
});

it('a scope refuses what it has resolved before, once it is disposed by await using', async () => {
  const container = await start([plug('a')]);
  const scope = container.createScope();
  scope.resolve('a');
  await scope[Symbol.asyncDispose]();
  expect(thrownBy(() => scope.resolve('a')).code).toBe('DISPOSED');
});

it("a host's value for a scope is never started or stopped, though a factory hands it on from another scope", async () => {
  const log = [];
  const user = new (logging(log, 'user'))();
  const container = await start([], {
    provide: [perScope('user'), factory('last', () => user, { lifetime: 'transient' })],
  });
  container.createScope([value('user', user)]);
  container.resolve('last');
  await container.dispose();
  expect(log).toEqual([]);
});

it('dispose stops the open scopes side by side, and before any singleton', async () => {
  const log = [];
  const { open, opened } = gate();
  let stopping = 0;
  const onStop = () => (++stopping === 2 && open(), opened);
  const container = await start([
    plug('a', { lifetime: 'scoped' }, logging(log, 'a', { onStop })),
    plug('z', {}, logging(log, 'z')),
  ]);
  for (const _ of [1, 2]) container.createScope().resolve('a');
  await container.dispose();
  expect(log.slice(3)).toEqual(['stop a', 'stop a', 'stop z']);
});

it('transients of one class stop in the reverse of their starts', async () => {
  const stopped = [];
  let count = 0;
  const numbered = class {
    number = ++count;
    onStop = () => void stopped.push(this.number);
  };
  const container = await start([plug('a', { lifetime: 'transient' }, numbered)]);
  for (const _ of [1, 2, 3]) container.resolve('a');
  await container.dispose();
  expect(stopped).toEqual([3, 2, 1]);
});

describe('the context of what is built for a plug', () => {
  const reader = (id, options) => ({ id, inject: [PlugContext], as: 'part', ...options });

  it("is a collected plug's own, and for a collected service that of its holder", async () => {
    const lifetime = 'transient';
    const container = await start([
      plug('a', reader('a', { lifetime })),
      service('b', reader('b', { lifetime })),
      plug('c', reader('c', { lifetime: 'scoped' })),
      plug('user', { lifetime: 'scoped', inject: [all('part'), 'c'] }),
    ]);
    const [parts] = container.createScope().resolve('user').given;
    expect(parts.map((each) => each.given[0].id)).toEqual(['a', 'user', 'c']);
  });

  it('reaches a transient among other needs at every build, and ends with the scope', async () => {
    const lifetime = 'transient';
    const container = await start([
      plug('clock'),
      service('log', { lifetime, inject: ['clock', PlugContext] }),
      plug('user', { lifetime, inject: ['log'] }),
    ]);
    const scope = container.createScope();
    const contexts = [1, 2, 3].map(() => scope.resolve('user').given[0].given[1]);
    expect(contexts.map(({ id, signal }) => [id, signal.aborted])).toEqual(Array(3).fill(['user', false]));
    await scope.dispose();
    expect(contexts.map(({ signal }) => signal.aborted)).toEqual([true, true, true]);
  });
});

it('a collection gets another try at a transient that failed, and at a singleton that had to wait', async () => {
  let isBroken = true;
  const flaky = class extends holder('flaky') {
    field = isBroken && boom();
  };
  const container = await start([
    plug('a', { as: 'any' }),
    plug('flaky', { as: 'any', lifetime: 'transient' }, flaky),
    plug('user', { lifetime: 'transient', inject: [all('any')] }),
  ]);
  expect(idsOf(container.resolve('user').given[0])).toEqual(['a']);
  isBroken = false;
  expect(idsOf(container.resolve('user').given[0])).toEqual(['a', 'flaky']);
});

it('a plug that only follows others through plugs with no hooks still waits for them', async () => {
  const log = [];
  await start([
    plug('a', {}, logging(log, 'a', { onStart: turn })),
    plug('b', { after: 'a' }),
    plug('c', { after: 'b' }, logging(log, 'c')),
  ]);
  expect(log).toEqual(['start a', 'start c']);
});

it('a holder outside a cycle waits for every member, though one inside came before some of them', async () => {
  const log = [];
  const menu = [later(() => all('tool'))];
  await start([
    plug('0', {}, logging(log, '0', { onStart: turn })),
    plug('a', { as: 'tool' }),
    plug('b', { inject: menu }),
    plug('c', { as: 'tool', inject: ['b'] }, logging(log, 'c', { onStart: () => turn().then(turn) })),
    plug('d', { inject: menu }, logging(log, 'd')),
  ]);
  expect(log).toEqual(['start 0', 'start c', 'start d']);
});

it('an onStart that throws in a hot class fails that one instance', async () => {
  let [fails, failures] = [false, 0];
  const container = await start([
    plug(
      'a',
      { lifetime: 'transient' },
      class {
        onStart() {
          if (fails && ++failures) boom();
        }
      },
    ),
  ]);
  for (let count = 0; count < 1010; count++) container.resolve('a');
  fails = true;
  expect(thrownBy(() => container.resolve('a'))).toMatchObject({
    code: 'START_FAILED',
    cause: { message: 'boom' },
  });
  expect(failures).toBe(1);
});

it("the failure of another plug in an onStart is that start's failure", async () => {
  const container = await start([
    broken('b', { lifetime: 'transient' }),
    plug('a', { inject: [later(() => 'b')] }, logging([], 'a', { onStart: (get) => get() })),
  ]);
  expect(container.heard).toEqual(['CONSTRUCT_FAILED b', 'START_FAILED a']);
});

it('a member that is no function is no hook', async () => {
  const container = await start([
    plug(
      'a',
      {},
      class {
        onStart = 'soon';
        onStop = true;
      },
    ),
  ]);
  container.resolve('a');
  await container.dispose();
  expect(container.heard).toEqual([]);
});

it('a scoped wrapper has the context of its own, not that of whoever asked', async () => {
  const container = await start([
    plug('db'),
    plug('timer', { lifetime: 'scoped', inject: [wrapped('db'), PlugContext] }),
    plug('store', { lifetime: 'scoped', inject: [PlugContext] }),
    plug('user', { lifetime: 'scoped', inject: ['db', 'store'] }),
  ]);
  const [timer, store] = container.createScope().resolve('user').given;
  expect([timer.given[1].id, store.given[0].id]).toEqual(['timer', 'store']);
});

it('takes a number and undefined as values, and calls with each', async () => {
  const container = await start([], { provide: [value('port', 80), value('nothing', undefined)] });
  const outcomes = await Promise.all(['port', 'nothing'].map((each) => container.calls(each).each(String)));
  expect(outcomes.flat().map((each) => each.value)).toEqual(['80', 'undefined']);
});

it('says ASYNC_REQUIRED of a promise in a synchronous call', async () => {
  const container = await start([plug('a')]);
  expect(container.calls('a').eachSync(turn)[0].error.code).toBe('ASYNC_REQUIRED');
});

it('names the contract whose field an instance lacks', async () => {
  const as = [contract('Named', { members: ['id'] }), contract('Sized', { members: ['size'] })];
  const unsure = class {
    id = 'a';
    constructor() {
      if (this.id !== 'a') this.size = 1;
    }
  };
  const container = await start([plug('a', { as }, unsure)]);
  expect(thrownBy(() => container.resolve('a')).message).toContain('it lacks size, which Sized requires');
});

it('has stopped what was built for a slow start by the time that it fails', async () => {
  const log = [];
  const lifetime = 'transient';
  const container = await start([
    plug('part', { lifetime }, logging(log, 'part', { onStop: turn })),
    plug('a', { lifetime, inject: ['part'] }, logging(log, 'a', { onStart: () => turn().then(boom) })),
  ]);
  await expect(container.resolveAsync('a')).rejects.toMatchObject({ code: 'START_FAILED' });
  expect(log).toEqual(['start part', 'stop part']);
});

it('builds the transients and wrappers beneath a long chain once each', async () => {
  const log = [];
  const chain = Array.from({ length: 120 }, (_, at) => plug(`n${at + 1}`, { inject: [`n${at}`] }));
  const counted = (id) =>
    class {
      built = log.push(id);
    };
  const container = await start([
    plug('job', { lifetime: 'transient' }, counted('job')),
    plug('db'),
    plug('timer', { inject: [wrapped('db')] }, counted('timer')),
    plug('n0', { inject: ['job', 'db'] }),
    ...chain,
  ]);
  container.resolve('n120');
  expect(log).toEqual(['job', 'timer']);
});

describe('a transient that is built a thousand times', () => {
  const lifetime = 'transient';
  const heat = (container) => Array.from({ length: 1010 }, () => container.resolve('a'));

  it('starts what it hands out behind a Proxy only once', async () => {
    const log = [];
    const forwarder = class {
      constructor(db) {
        return new Proxy(db, {});
      }
    };
    const container = await start([
      plug('db', {}, logging(log, 'db')),
      plug('a', { lifetime, inject: ['db'] }, forwarder),
    ]);
    heat(container);
    await container.dispose();
    expect(log).toEqual(['start db', 'stop db']);
  });

  it('works in a browser, and where generating code is forbidden', async () => {
    const modules = [plug('a', { lifetime })];
    expect(heat(await discoverInBrowser({ modules })).at(-1).id).toBe('a');
    const container = await start(modules);
    const spy = vi.spyOn(globalThis, 'Function').mockImplementation(function () {
      throw new EvalError('forbidden');
    });
    onTestFinished(() => spy.mockRestore());
    expect([heat(container).at(-1).id, spy.mock.calls.length]).toEqual(['a', 1]);
  });
});
