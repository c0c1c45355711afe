import { Readable, Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { expect, test, vi } from 'vitest';
import { collectGarbage, failureOf, inBothModes, job } from './domains.js';

const source = `
import fs from 'node:fs';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
${job(`
  made = 0;
  closed = [];
  async *run(name) {
    try { for (;;) this.sent = yield ++this.made; } finally { this.closed.push(name); }
  }
  async *watch({ signal }, onStep) {
    for (const step of [1, 2]) yield await onStep(step);
    await new Promise((resolve) => (signal.aborted ? resolve() : signal.addEventListener('abort', resolve)));
    return signal.reason;
  }
  async *broken() { yield 1; throw Object.assign(new Error('torn'), { code: 'E_TORN' }); }
  async *uncloneable() { try { yield new URL('file:///a'); } finally { this.closed.push('uncloneable'); } }
  page() { return { rows: { total: 2, async *[Symbol.asyncIterator]() { yield 'a'; yield 'b'; } } }; }
  bytes(name) {
    return new Readable({
      read() { this.push(Buffer.alloc(2 ** 16)); this.emit('made'); },
      destroy: (error, done) => (this.closed.push(name), done(error)),
    }).on('made', () => this.made++);
  }
  file(name) { return fs.createReadStream(import.meta.dirname + '/' + name, 'utf8'); }
  web() { return new ReadableStream({ pull: (each) => each.enqueue(++this.made), cancel: (why) => void this.closed.push(why) }, { highWaterMark: 0 }); }
  gzip() { return createGzip(); }
  textOf(stream) { return text(stream); }
  async firstOf(items) { for await (const item of items) return item; }
  copy(from, to) { return from.pipeTo ? from.pipeTo(to) : pipeline(from, to); }
  async exitAfterOne(items) { await items.next(); process.exit(1); }
`)}`;

const listOf = async (items) => {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
};

inBothModes((open) => {
  const streams = async () => {
    const { domain, Job } = await open({ streams: source });
    return domain.resolve(Job);
  };

  test('an async iterable makes each item on demand, and stops when its reader does', async () => {
    const plug = await streams();
    const numbers = await plug.run('numbers');
    expect(await plug.made).toBe(0);
    expect([await numbers.next(), await numbers.next('back')]).toEqual([
      { done: false, value: 1 },
      { done: false, value: 2 },
    ]);
    for await (const each of numbers) if (each === 3) break;
    expect([await plug.made, await plug.closed]).toEqual([3, ['numbers']]);
    expect((await numbers.next()).done).toBe(true);

    // A generator's body runs after its call has returned, and still has the callback and the signal.
    const controller = new AbortController();
    const steps = await plug.watch({ signal: controller.signal }, (step) => step * 10);
    const results = Promise.all([1, 2, 3, 4].map(() => steps.next()));
    controller.abort('enough');
    expect((await results).map(({ value }) => value)).toEqual([10, 20, 'enough', undefined]);

    const { rows } = await plug.page();
    expect([rows.total, await listOf(rows)]).toEqual([2, ['a', 'b']]);
    await expect(listOf(rows)).rejects.toThrow('only once');

    expect((await failureOf(listOf(await plug.broken()))).code).toBe('E_TORN');
    await expect(listOf(await plug.uncloneable())).rejects.toThrow(/stream of uncloneable\(\).* is a URL/);
    expect(await plug.closed).toContain('uncloneable');

    await (await plug.run('dropped')).next();
    await vi.waitFor(async () => (collectGarbage(), expect(await plug.closed).toContain('dropped')), 30_000);
  });

  test('Node and web streams arrive as such, in both directions', async () => {
    const plug = await streams();
    const bytes = await plug.bytes('bytes');
    expect(bytes).toBeInstanceOf(Readable);
    await new Promise((resolve) => bytes.once('readable', resolve));
    for (let turn = 0; turn < 20; turn++) expect(await plug.made).toBeLessThan(6);
    bytes.destroy();
    await vi.waitFor(async () => expect(await plug.closed).toEqual(['bytes']));

    expect(await listOf(await plug.file('streams.js'))).toEqual([expect.stringContaining('createGzip')]);
    expect((await failureOf(text(await plug.file('absent')))).code).toBe('ENOENT');

    const web = await plug.web();
    expect(web).toBeInstanceOf(ReadableStream);
    const reader = web.getReader();
    expect((await reader.read()).value).toBe(await plug.made);
    await reader.cancel('bored');
    expect(await plug.closed).toEqual(['bytes', 'bored']);

    const { createGunzip } = await import('node:zlib');
    expect(await pipeline(Readable.from(['zip', 'ped']), await plug.gzip(), createGunzip(), text)).toBe(
      'zipped',
    );
    expect(await plug.textOf(Readable.from(['up', 'load']))).toBe('upload');

    const written = [];
    const sink = new Writable({ objectMode: true, write: (item, _, done) => done(void written.push(item)) });
    await plug.copy(Readable.from([{ n: 1 }, { n: 2 }]), sink);
    await plug.copy(
      ReadableStream.from([3]),
      new WritableStream({ write: (item) => void written.push(item) }),
    );
    expect([written, sink.writableFinished]).toEqual([[{ n: 1 }, { n: 2 }, 3], true]);
  });

  test("the host's generator is closed when a plug stops reading, or its domain ends", async () => {
    const plug = await streams();
    const closed = [];
    async function* endless(name) {
      try {
        for (;;) yield name;
      } finally {
        closed.push(name);
      }
    }
    expect(await plug.firstOf(endless('left'))).toBe('left');
    const open = await plug.run();
    expect((await failureOf(plug.exitAfterOne(endless('crashed')))).code).toBe('DOMAIN_CRASHED');
    expect((await failureOf(open.next())).code).toBe('DOMAIN_CRASHED');
    expect(closed).toEqual(['left', 'crashed']);
  });
});
