import { AsyncLocalStorage } from 'node:async_hooks';
import { getEventListeners } from 'node:events';
import { runInNewContext } from 'node:vm';
import { PlugError, contract, factory, perScope, value } from 'plugwell';
import { transfer } from 'plugwell/isolation';
import { expect, onTestFinished, test, vi } from 'vitest';
import { collectGarbage, failureOf, inBothModes, job, openWorker } from './domains.js';

inBothModes((open, mode) => {
  const resolved = async (body, options, optionsFor) => {
    const { domain, Job } = await open({ a: job(body, options) }, optionsFor);
    return domain.resolve(Job);
  };

  test('values cross by structured clone', async () => {
    const echo = await resolved(
      'run(...args) { return args; } name = "echo"; get size() { return 2; } onStart() {}',
    );
    const loop = { bytes: Buffer.from('abc') };
    loop.self = loop;
    const sent = [
      new Map([[1n, new Date(5)]]),
      new Set([/a/g]),
      new Float64Array([1.5]),
      undefined,
      null,
      loop,
      JSON.parse('{"__proto__":1}'),
    ];
    const back = await echo.run(...sent);
    expect(back).toEqual(sent);
    expect(back[5].self).toBe(back[5]);
    expect(Buffer.isBuffer(back[5].bytes)).toBe(true);
    // No more of Node's shared pool than those bytes.
    expect(back[5].bytes.buffer.byteLength).toBe(3);
    const large = Buffer.alloc(20e6, 7);
    expect((await echo.run(large))[0].equals(large)).toBe(true);
    expect([await echo.name, await echo.size, echo.onStart]).toEqual(['echo', 2, undefined]);

    // Alone, each is small enough to go as JSON, which would change it.
    for (const each of [-0, NaN, [undefined], { a: undefined }, '\ud800é', Object.assign([], { 1: 1, a: 2 })])
      expect(await echo.run(each)).toStrictEqual([each]);
    const [one, same] = await echo.run(...Array(2).fill({}));
    expect(one).toBe(same);

    class Money {
      cents = 5;
      get [Symbol.toStringTag]() {
        return 'Money';
      }
    }
    const foreign = runInNewContext(`new Map([['errors', [new TypeError('far'), new Set([new Date(1)])]]])`);
    const sparse = Object.assign([1], { 3: Buffer.from('a'), note: 'kept' });
    const many = new AggregateError([Object.assign(new Error('one'), { code: 'E_ONE' })]);
    let reads = 0;
    const counted = {
      get n() {
        return ++reads;
      },
    };
    const others = await echo.run(new Money(), foreign, sparse, counted, many);
    expect(others.pop().errors[0].code).toBe('E_ONE');
    expect(others).toStrictEqual([
      { cents: 5 },
      new Map([['errors', [new TypeError('far'), new Set([new Date(1)])]]]),
      sparse,
      { n: 1 },
    ]);

    const chain = (length) => Array.from({ length }).reduce((next) => ({ next }), null);
    expect(JSON.stringify(await echo.run(chain(1000)))).toBe(JSON.stringify([chain(1000)]));
    await expect(echo.run(chain(100_000))).rejects.toThrow('an argument is nested too deeply');
  });

  test('a marked buffer moves to a worker and back, and is copied to a process', async () => {
    const filter = await resolved(`async run(pixels) {
      this.kept = pixels.fill(9);
      return (await import('plugwell/isolation')).transfer(pixels);
    } left() { return this.kept.length; }`);
    const pixels = Buffer.alloc(1e6);
    const back = await filter.run(transfer(pixels));
    expect([back.length, back[0]]).toEqual([1e6, 9]);
    expect([pixels.length, await filter.left()]).toEqual(mode === 'worker' ? [0, 0] : [1e6, 1e6]);
  });

  test('callbacks work at any depth, and are released when the call ends', async () => {
    const worker = await resolved(`
      async run(first, { on: [second] }) { this.kept = first; first(1); return [await second(2), await second(0).catch((e) => e.code)]; }
      late() { this.kept(); return this.kept(); }`);
    const seen = [];
    let first = (n) => void seen.push(n);
    const held = new WeakRef(first);
    const second = async (n) => n * 2 || Promise.reject(Object.assign(new Error('zero'), { code: 'E_ZERO' }));
    expect(await worker.run(first, { on: [second] })).toEqual([4, 'E_ZERO']);
    first = undefined;

    expect(await failureOf(worker.late())).toMatchObject({
      code: 'DISPOSED',
      message: expect.stringMatching(/callback was used after/),
    });
    expect(seen).toEqual([1]);
    collectGarbage();
    expect(held.deref()).toBeUndefined();
  });

  test('an AbortSignal aborts on the other side with its reason, and is released', async () => {
    const waiter = await resolved(`async run({ signal }, wait = true) {
      if (wait && !signal.aborted) await new Promise((resolve) => signal.addEventListener('abort', resolve));
      signal.throwIfAborted();
    }`);
    const controller = new AbortController();
    await waiter.run({ signal: controller.signal }, false);
    expect(getEventListeners(controller.signal, 'abort')).toEqual([]);

    const waiting = failureOf(waiter.run({ signal: controller.signal }));
    controller.abort();
    expect((await waiting).name).toBe('AbortError');
    expect(await failureOf(waiter.run({ signal: AbortSignal.abort('enough') }))).toBe('enough');
  });

  test('an error keeps its name, message, code, cause and stack', async () => {
    const thrower = await resolved(`run(plain) {
      if (plain) throw plain.value;
      class Quota extends Error { name = 'QuotaError'; code = 'E_QUOTA'; status = 429; socket = { write() {} }; }
      const cause = new TypeError('deeper');
      throw cause.cause = new Quota('over quota', { cause });
    }`);
    const error = await failureOf(thrower.run());
    expect(error).toBeInstanceOf(Error);
    expect(error).toMatchObject({ name: 'QuotaError', message: 'over quota', code: 'E_QUOTA', status: 429 });
    expect(error.stack).toMatch(/plugins\/a\.js:\d+/);
    expect(error.cause).toBeInstanceOf(TypeError);
    expect(error.cause.message).toBe('deeper');
    for (const each of [undefined, 0, 'text'])
      expect(await failureOf(thrower.run({ value: each }))).toBe(each);
  });

  test('a value that cannot cross names the method and the argument', async () => {
    const { domain, Job } = await open({
      a: `export default Plug(Job)(PlugDisplayName('Echo')(class {
        run() { return { tools: [() => {}] }; }
        deep(length) { return Array.from({ length }).reduce((next) => ({ next }), null); }
        trapped() { const { proxy, revoke } = Proxy.revocable({}, {}); revoke(); return { get a() { throw proxy; } }; }
      }));`,
    });
    const echo = await domain.resolve(Job);
    class Secret {
      #value = 1;
      get value() {
        return this.#value;
      }
    }
    for (const [given, what] of [
      [Symbol(), 'a symbol'],
      [Promise.resolve(), 'a Promise'],
      [new URL('file:///a'), 'a URL'],
      [new Proxy({}, {}), 'a Proxy'],
      [new Headers({ a: 'b' }), 'a Headers'],
      [{ *[Symbol.iterator]() {} }, 'an object with the key Symbol(Symbol.iterator)'],
      [Object.assign(new Map(), { limit: 1 }), 'a Map with the field "limit"'],
      [new Secret(), 'an instance of Secret with no public field'],
    ]) {
      const error = await failureOf(echo.run(1, { inner: given }));
      expect(error).toBeInstanceOf(PlugError);
      expect(error).toMatchObject({ code: 'NOT_CLONEABLE', id: 'plugins/a' });
      expect(error.message).toContain(`run() of "Echo": inner in argument 2 is ${what}`);
    }
    await expect(echo.run()).rejects.toThrow('run() of "Echo": tools.0 in the result is a function');
    expect((await failureOf(echo.trapped())).code).toBe('NOT_CLONEABLE');
    // A worker has a larger stack than its host, and can write what the host cannot read.
    expect((await failureOf(echo.deep(5000))).code).toBe('NOT_CLONEABLE');
    expect(await echo.deep(1)).toEqual({ next: null });
  });

  test("a call back into the host runs in its caller's async context, or in none", async () => {
    const request = new AsyncLocalStorage();
    const who = () => request.getStore();
    const late = [];
    const log = (line) => (line === 'late' ? late.push(who()) : who());
    const { domain, Job } = await request.run('opener', () =>
      open(
        {
          a: job(
            `constructor(log) { this.logger = log; }
            async run(callback) { await new Promise((resolve) => setTimeout(resolve, 5)); return [await this.logger.log(), await callback()]; }
            async *rows() { yield this.logger.log(); }
            hold() { new Promise((resolve) => (this.go = resolve)).then(() => this.logger.log('late')); }
            release() { this.go(); }`,
            '{ inject: [Logger] }',
          ),
        },
        ({ Logger }) => ({ provide: [value(Logger, { log })] }),
      ),
    );
    const plug = await domain.resolve(Job);
    const seen = await Promise.all(['a', 'b'].map((name) => request.run(name, () => plug.run(who))));
    expect(seen.join()).toBe('a,a,b,b');
    expect((await request.run('c', async () => (await plug.rows()).next())).value).toBe('c');
    await request.run('ended', () => plug.hold());
    await request.run('other', () => plug.release());
    await vi.waitFor(() => expect(late).toEqual([undefined]), 30_000);
  });

  test("plugs reach a service by promise, and only its contract's members", async () => {
    const lines = [];
    class Log {
      level = 'info';
      secret = 'key';
      log(line) {
        return lines.push(line);
      }
      wipe() {
        lines.length = 0;
      }
    }
    const user = await resolved(
      `constructor(log) { this.logger = log; }
       async run() { const { logger } = this; return [await logger.log('hi'), await logger.level, typeof logger.secret, typeof logger.wipe]; }`,
      '{ inject: [Logger] }',
      ({ Logger }) => ({ provide: [value(Logger, new Log())] }),
    );
    expect(await user.run()).toEqual([1, 'info', 'undefined', 'undefined']);
    expect(lines).toEqual(['hi']);
  });

  test('stop hooks run at dispose, and can still call what a factory made', async () => {
    const lines = [];
    const { domain, Job } = await open(
      {
        a: job(
          `constructor(log) { this.log = log; } run() { return new Promise(() => {}); } onStop() { return this.log.log('stopping'); }`,
          '{ inject: [Logger] }',
        ),
      },
      ({ Logger }) => ({
        provide: [
          factory(Logger, async () => ({
            log: (line) => void lines.push(line),
            onStop: () => lines.push('log closed'),
          })),
        ],
      }),
    );
    const a = await domain.resolve(Job);
    const pending = failureOf(a.run());
    await domain[Symbol.asyncDispose]();
    expect(lines).toEqual(['stopping', 'log closed']);
    for (const each of [
      pending,
      failureOf(a.run()),
      failureOf(domain.resolveAll(Job)),
      failureOf(domain.restart()),
    ])
      expect((await each).code).toBe('DISPOSED');
  });

  test('data is a copy, and environment variables are passed on by name', async () => {
    vi.stubEnv('APP_SHARED', 'yes').stubEnv('APP_SECRET', 'key');
    onTestFinished(() => void vi.unstubAllEnvs());
    const data = { locale: 'en', 'app.Limits': { rows: 1 } };
    const { domain, Job } = await open(
      {
        a: job(
          'constructor(...given) { this.given = given; } run() { return [this.given, { ...process.env }]; }',
          `{ inject: ['locale', contract('app.Limits')] }`,
        ),
      },
      () => ({ data, env: ['APP_SHARED', 'APP_ABSENT'] }),
    );
    data['app.Limits'].rows = 2;
    await domain.restart();
    expect(await (await domain.resolve(Job)).run()).toEqual([['en', { rows: 1 }], { APP_SHARED: 'yes' }]);
  });
});

test('a transient is new each time, and is freed when the host lets go of it', async () => {
  const { domain, Job } = await openWorker({
    a: `const made = []; ${job(
      `constructor() { made.push(new WeakRef(this)); }
        async run() { await (await import('node:vm')).measureMemory({ execution: 'eager' }); return made.filter((each) => each.deref()).length; }`,
      `{ lifetime: 'transient' }`,
    )}`,
  });
  const kept = await domain.resolve(Job);
  expect((await domain.resolve(Job)) === kept).toBe(false);
  await vi.waitFor(async () => (collectGarbage(), expect(await kept.run()).toBe(1)), 30_000);
});

test('refuses a service whose members are not listed', async () => {
  for (const each of [value('log', console), value(contract('Log'), console)])
    await expect(openWorker({}, () => ({ provide: [each] }))).rejects.toThrow(
      /provide\[0\] needs a contract that lists its "members"/,
    );
  await expect(openWorker({}, ({ Logger }) => ({ provide: [perScope(Logger)] }))).rejects.toThrow(
    /only singletons/,
  );
});
