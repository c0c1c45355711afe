import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { value } from 'plugwell';
import { expect, test, vi } from 'vitest';
import { faultsOf, idsOf } from '../support/plugs.js';
import { appWith, domainOf, failureOf, inBothModes, isRunning, job, openWorker } from './domains.js';

const good = job(
  `run() { return 'good'; } wait() { return new Promise(() => {}); } pid() { return process.pid; }`,
);
const leak = 'for (const held = []; ; ) held.push(new Array(1e4).fill(held.length));';
const pause = 'await new Promise((resolve) => setTimeout(resolve, 5));';
const never = 'await new Promise(() => {});';
// Only the loops wait for it, and it is long enough for the rest on a loaded machine.
const short = { timeout: 1500 };

const faults = [
  ['an endless loop', 'for (;;);', 'TIMEOUT', /kept the thread busy for over 1500 ms/, short],
  [
    'an endless loop after an await',
    `${pause} for (;;) await null;`,
    'TIMEOUT',
    /kept the thread busy/,
    short,
  ],
  ['a full heap', leak, 'DOMAIN_CRASHED', /ran out of memory \("memoryMb" is 48\)/, { memoryMb: 48 }],
  [
    'too many buffers',
    `globalThis.held = Buffer.alloc(99e6, 1); ${never}`,
    'DOMAIN_CRASHED',
    /ran out of memory/,
    { memoryMb: 48 },
  ],
  ['process.exit', 'process.exit(3);', 'DOMAIN_CRASHED', /exited with code 3/],
  [
    'an uncaught error',
    `setTimeout(() => { throw new Error('late'); }); ${never}`,
    'DOMAIN_CRASHED',
    /uncaught error \(late\)/,
  ],
  [
    'an unhandled rejection',
    `Promise.reject(new Error('lost')); ${never}`,
    'DOMAIN_CRASHED',
    /uncaught error \(lost\)/,
  ],
];

inBothModes((open, mode) => {
  test.each(faults)(
    '%s in a call rejects all pending calls, and restart brings the handles back',
    async (_, code, expected, message, options) => {
      const { domain, Job, put } = await open({ bad: job(`async run() { ${code} }`), good }, () => options);
      const [bad, other] = await domain.resolveAll(Job);
      // The bystander is called last, and is still not blamed.
      for (const error of await Promise.all([bad.run(), other.wait()].map(failureOf))) {
        expect(error).toMatchObject({ code: expected, id: 'plugins/bad', file: 'plugins/bad.js' });
        expect(error.message).toMatch(message);
      }
      expect(faultsOf(domain)).toEqual([`${expected} plugins/bad`]);
      expect(await failureOf(other.run())).toMatchObject({
        code: 'DOMAIN_CRASHED',
        message: expect.stringContaining('Call restart()'),
      });

      put({ bad: job(`run() { return 'fixed'; }`) });
      await domain.restart();
      expect(await Promise.all([bad.run(), bad.run(), other.run()])).toEqual(['fixed', 'fixed', 'good']);
      expect(domain.diagnostics).toEqual([]);
    },
  );

  test.each([0, 2, 4, 5].map((at) => faults[at]))(
    '%s at import costs only that file',
    async (_, code, expected, message, options) => {
      const { domain } = await open({ a: good, bad: code, z: good }, () => options);
      expect(idsOf(domain.plugs())).toEqual(['plugins/a', 'plugins/z']);
      expect(faultsOf(domain)).toEqual([`${expected} plugins/bad.js`]);
      expect(domain.diagnostics[0].message).toMatch(message);
    },
  );

  test('a start hook that exits costs that plug and its dependents, or all under strict', async () => {
    const plugs = {
      bad: job('run() {} onStart() { process.exit(); }'),
      good,
      user: job('run() {}', `{ requires: { 'plugins/bad': '*' } }`),
    };
    const { domain, Job } = await open(plugs);
    expect(faultsOf(domain)).toEqual(['DOMAIN_CRASHED plugins/bad', 'DEPENDENCY_REJECTED plugins/user']);
    expect(await (await domain.resolve(Job)).run()).toBe('good');
    expect(await failureOf(open(plugs, () => ({ strict: true })))).toMatchObject({
      code: 'DOMAIN_CRASHED',
      id: 'plugins/bad',
    });
  });

  test('a host that is busy itself does not blame the domain', async () => {
    const { domain, Job } = await open({ good }, () => short);
    const plug = await domain.resolve(Job);
    const answer = plug.run();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2500);
    expect([await answer, await plug.run()]).toEqual(['good', 'good']);
  });

  test('a loop that floods the host with calls is ended too', async () => {
    const { domain, Job } = await open(
      {
        bad: job(
          'constructor(log) { this.log = log; } run() { for (;;) this.log.log(); }',
          '{ inject: [Logger] }',
        ),
      },
      ({ Logger }) => ({ timeout: 500, provide: [value(Logger, { log() {} })] }),
    );
    expect(await failureOf((await domain.resolve(Job)).run())).toMatchObject({
      code: 'TIMEOUT',
      id: 'plugins/bad',
    });
  });

  test('garbage buffers do not count against memoryMb', async () => {
    const churn = job(
      `async run() { for (let n = 0; n < 40; n++) { Buffer.alloc(12e6, 1); await new Promise((r) => setTimeout(r, 20)); } return 'done'; }`,
    );
    const { domain, Job } = await open({ churn }, () => ({ memoryMb: 48 }));
    expect(await (await domain.resolve(Job)).run()).toBe('done');
  });

  test('dispose ends a domain that waits to restart, or whose stop hook loops', async () => {
    const waiting = await open({ bad: job('run() { process.exit(1); }') }, () => ({
      autoRestart: { delay: 1e6, maxDelay: 1e6 },
    }));
    const bad = await waiting.domain.resolve(waiting.Job);
    await failureOf(bad.run());
    const next = failureOf(bad.run());
    await waiting.domain.dispose();
    expect((await next).code).toBe('DISPOSED');

    const { domain } = await open({ bad: job('run() {} onStart() {} onStop() { for (;;); }') }, () => short);
    await domain.dispose();
    expect(faultsOf(domain)).toEqual(['TIMEOUT plugins/bad']);
  });

  test('a message that is not of the protocol ends the domain, and reaches nothing else of a service', async () => {
    const send =
      mode === 'worker'
        ? `(await import('node:worker_threads')).workerData.calls.postMessage(message);`
        : `const body = (await import('node:v8')).serialize(message), head = Buffer.alloc(4);
         head.writeUInt32LE(body.length);
         (await import('node:fs')).writeSync(4, message === 'noise' ? Buffer.from([2, 0, 0, 0, 1, 1]) : Buffer.concat([head, body]));`;
    const wipe = vi.fn();
    const { domain, Job } = await open({ raw: job(`async run(message) { ${send} }`) }, ({ Logger }) => ({
      provide: [value(Logger, { log() {}, wipe })],
    }));
    const raw = await domain.resolve(Job);
    for (const member of ['wipe', 'constructor', '__proto__'])
      await raw.run({ type: 'call', id: 0, target: 0, member, args: { value: [] }, during: 0 });
    expect(wipe).not.toHaveBeenCalled();

    for (const message of [
      'noise',
      { type: 'constructor' },
      { notice: 'diagnostic', diagnostic: { value: { code: 1 } } },
    ]) {
      expect(await failureOf(raw.run(message))).toMatchObject({
        code: 'DOMAIN_CRASHED',
        message: expect.stringContaining('does not know'),
      });
      await domain.restart();
    }
  });

  test('a host exits by itself with a domain open, and a plug cannot open one by importing the host', async () => {
    const app = await appWith({
      good: `setInterval(() => {}, 1000); ${good}`,
      loop: `import '../host.mjs';`,
    });
    const seen = await app.host(`import { isolate } from 'plugwell/isolation';
      const domain = await isolate({ root: import.meta.dirname, paths: ['plugins'], mode: '${mode}', onDiagnostic() {} });
      console.log(JSON.stringify([domain.plugs().length, domain.diagnostics[0].message]));`);
    expect(seen).toEqual([1, expect.stringContaining("must not import the host's main file")]);
  });
});

test('a process runs its stop hooks after a signal to the whole group, and a killed one rejects its calls', async () => {
  const stopping = job(
    'constructor(log) { this.log = log; } onStart() {} onStop() { return this.log.log(); } run() {}',
    '{ inject: [Logger] }',
  );
  const app = await appWith({ good, stopping });
  const log = vi.fn();
  const domain = await domainOf(app, { provide: [value(app.Logger, { log })] });
  const plug = await domain.resolve(app.Job, { id: 'plugins/good' });
  const waiting = failureOf(plug.wait());
  process.kill(await plug.pid(), 'SIGKILL');
  expect(await waiting).toMatchObject({
    code: 'DOMAIN_CRASHED',
    id: 'plugins/good',
    message: expect.stringContaining('killed by SIGKILL'),
  });

  await domain.restart();
  const pid = await plug.pid();
  for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.kill(pid, signal);
  expect(await plug.run()).toBe('good');
  await domain.dispose();
  expect([log.mock.calls.length, await isRunning(pid)]).toEqual([1, false]);
});

test('neither a looping child nor its own child outlives a killed host', async () => {
  const app = await appWith({
    bad: job(`async run(report) {
      const { spawn } = await import('node:child_process');
      report(process.pid, spawn(process.execPath, ['-e', 'setTimeout(() => {}, 60_000)'], { env: {} }).pid);
      for (const end = Date.now() + 60_000; Date.now() < end; );
    }`),
  });
  app.write({
    'host.mjs': `import { isolate } from 'plugwell/isolation';
      import { Job } from './contracts.js';
      const domain = await isolate({ paths: ['plugins'], timeout: Infinity, permissions: { spawn: true } });
      await (await domain.resolve(Job)).run((...pids) => console.log(JSON.stringify(pids)));`,
  });
  const host = spawn(process.execPath, ['host.mjs'], { cwd: app.root, stdio: ['ignore', 'pipe', 'inherit'] });
  const pids = JSON.parse(await once(host.stdout, 'data'));
  expect(await Promise.all(pids.map(isRunning))).toEqual([true, true]);
  host.kill('SIGKILL');
  await vi.waitFor(
    async () => expect(await Promise.all(pids.map(isRunning))).toEqual([false, false]),
    20_000,
  );
});

test('a host outlives workers that fill their heaps, wherever the limit falls between collections', async () => {
  const limits = Array.from({ length: 20 }, (_, step) => 24 + 6 * step);
  const app = await appWith({ bad: job(`run() { ${leak} }`) });
  const seen = await app.host(`import { isolate } from 'plugwell/isolation';
    import { Job } from './contracts.js';
    const codes = [];
    for (const memoryMb of ${JSON.stringify(limits)}) {
      const domain = await isolate({ paths: ['plugins'], mode: 'worker', memoryMb, timeout: 60_000, onDiagnostic() {} });
      await (await domain.resolve(Job)).run().catch((error) => codes.push(error.code));
      await domain.dispose();
    }
    console.log(JSON.stringify(codes));`);
  expect(seen).toEqual(limits.map(() => 'DOMAIN_CRASHED'));
});

test.each(['--max-old-space-size', '--max-semi-space-size'])(
  'refuses memoryMb for a worker under %s',
  async (flag) => {
    const app = await appWith({ good });
    const seen = await app.host(
      `import { isolate } from 'plugwell/isolation';
     await isolate({ paths: ['plugins'], mode: 'worker', memoryMb: 64 }).catch((error) => console.log(JSON.stringify(error.message)));`,
      { flags: [`${flag}=512`] },
    );
    expect(seen).toContain(`"memoryMb" cannot be enforced on a worker, as ${flag}`);
  },
);

test('a call that only waits too long fails alone', async () => {
  const { domain, Job } = await openWorker({ good }, () => short);
  const plug = await domain.resolve(Job);
  expect(await failureOf(plug.wait())).toMatchObject({ code: 'TIMEOUT', id: 'plugins/good' });
  expect(await plug.run()).toBe('good');
});

test('restarts by itself, later each time, and sets aside a plug that keeps crashing', async () => {
  const { domain, Job } = await openWorker({ bad: job('run() { process.exit(1); }'), good }, () => ({
    autoRestart: { delay: 300, maxCrashes: 2 },
  }));
  const [bad, other] = await domain.resolveAll(Job);
  for (const least of [300, 600]) {
    expect((await failureOf(bad.run())).message).toContain('restarts by itself');
    const began = performance.now();
    expect(await other.run()).toBe('good');
    expect(performance.now() - began).toBeGreaterThan(least - 50);
  }
  expect(idsOf(domain.plugs())).toEqual(['plugins/good']);
  expect((await failureOf(bad.run())).message).toContain('was left out, as it ended its domain 2 times');
  await domain.restart();
  expect(idsOf(domain.plugs())).toEqual(['plugins/bad', 'plugins/good']);
});

test('never sets a plug aside under maxCrashes: Infinity', async () => {
  const { domain, Job } = await openWorker({ bad: job('run() { process.exit(1); }') }, () => ({
    autoRestart: { delay: 0, maxCrashes: Infinity },
  }));
  const bad = await domain.resolve(Job);
  for (let crash = 0; crash < 4; crash++)
    expect((await failureOf(bad.run())).message).toContain('restarts by itself');
});
