import { readFileSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import { lazyApp, packaged, tool } from './lazy-app.js';

test('forgets a failure once its cause is gone', async () => {
  const app = lazyApp({
    'helper.js': 'let = ;',
    'plugins/a.js': tool('a', { head: `import 'dep';` }),
    'plugins/b.js': tool('b', { head: `import '../helper.js';` }),
    'plugins/c.js': tool('c', { head: `if (process.env.OFFLINE) await new Promise(() => {});` }),
    'plugins/d.js': tool('d'),
  });
  expect(await app.start({ timeout: 1500 }, { env: { OFFLINE: '1' } })).toMatchObject({
    names: ['d'],
    faults: ['IMPORT_FAILED plugins/a.js', 'IMPORT_FAILED plugins/b.js', 'TIMEOUT plugins/c.js'],
  });
  app.write({ 'helper.js': '', ...packaged('node_modules/dep', 'dep', '1.0.0', '') });
  expect(await app.start()).toMatchObject({
    names: ['a', 'b', 'c', 'd'],
    faults: [],
    described: ['a', 'b', 'c'],
  });
});

test('a plug that exits, prints, leaves a timer or throws later costs only itself', async () => {
  const app = lazyApp({
    'plugins/a.js': tool('a', { head: 'process.exit(3);' }),
    'plugins/b.js': tool('b', { head: `setInterval(() => {}, 10); console.log('noise');` }),
    'plugins/c.js': tool('c', {
      head: `setTimeout(() => { throw new Error('late'); }); Promise.reject(new Error('late'));`,
    }),
    'plugins/d.js': tool('d', { head: 'setTimeout(() => process.exit(1), 20);' }),
    'plugins/e.js': tool('e', { head: 'await new Promise((resolve) => setTimeout(resolve, 200));' }),
  });
  const seen = await app.start();
  expect(seen).toMatchObject({
    names: ['b', 'c', 'd', 'e'],
    faults: ['IMPORT_FAILED plugins/a.js'],
    ran: [],
  });
  expect(seen.messages).toMatch(/^plugins\/a\.js:3:\d+: .*process\.exit\(\)/);
});

test('a plug that loops forever costs only itself', async () => {
  const app = lazyApp({ 'plugins/a.js': tool('a'), 'plugins/b.js': 'for (;;);', 'plugins/c.js': tool('c') });
  expect(await app.start({ timeout: 1000 })).toMatchObject({
    names: ['a', 'c'],
    faults: ['TIMEOUT plugins/b.js'],
    ran: [],
  });
});

test.each([
  [64, 1e5],
  [100, 1e4],
  [256, 1e4],
])('a plug that takes all of %i MB costs only itself', async (limit, length) => {
  const greedy = `const all = []; for (;;) all.push(Array(${length}).fill(1));`;
  const app = lazyApp({ 'plugins/a.js': tool('a'), 'plugins/b.js': greedy });
  expect(await app.start({}, { flags: [`--max-old-space-size=${limit}`] })).toMatchObject({
    names: ['a'],
    faults: ['IMPORT_FAILED plugins/b.js'],
  });
});

test('the host imports a file that cannot run in a worker', async () => {
  const app = lazyApp({
    'plugins/a.js': tool('a', { head: `process.chdir('.');` }),
    'plugins/b.js': tool('b'),
  });
  expect(await app.start()).toMatchObject({ names: ['a', 'b'], faults: [], ran: ['a'] });
});

test('a faulty class leaves the other plugs of its file standing', async () => {
  const app = lazyApp({ 'plugins/a.js': `${tool('a')} export const Bad = Plug(class Bad {});` });
  const { names, faults } = await app.start({ lazy: false });
  expect({ names, faults }).toEqual({ names: ['a'], faults: ['INVALID_OPTION plugins/a.js'] });
  expect(await app.start()).toMatchObject({ names, faults });
  expect(await app.start()).toMatchObject({ names, faults });
});

test('replaces a cache that is cut off, corrupt, of the wrong shape or of a newer format', async () => {
  const app = lazyApp({ 'plugins/a.js': tool('a') });
  await app.start();
  const [file] = app.cacheFiles();
  const good = readFileSync(file, 'utf8');
  const [head, body] = good.split('\n');
  const signed = (value) =>
    `${head.replace(String(crc32(body)), crc32(JSON.stringify(value)))}\n${JSON.stringify(value)}`;
  const [parts, cache] = JSON.parse(body);
  for (const [text, told] of [
    ['', 'is damaged'],
    [good.slice(0, -20), 'is damaged'],
    [good.replace('"displayName":"a"', '"displayName":"x"'), 'is damaged'],
    [signed([parts, { ...cache, stamps: [7] }]), 'is damaged'],
    [signed([[], cache]), 'is damaged'],
    [signed([parts, { ...cache, files: [{ ...cache.files[0], plugs: [null] }] }]), 'was not read'],
    [good.replace('plugwell-cache 1', 'plugwell-cache 2'), 'has the newer format 2'],
  ]) {
    writeFileSync(file, text);
    const seen = await app.start({}, { env: { DEBUG: 'plugwell' } });
    expect(seen).toMatchObject({
      names: ['a'],
      faults: [],
      described: ['a'],
      stderr: expect.stringContaining(told),
    });
  }
  expect(await app.start()).toMatchObject({ names: ['a'], described: [] });
});

test('starts all the same when the cache cannot be written', async () => {
  const app = lazyApp({ 'plugins/a.js': tool('a'), taken: 'a file' });
  const seen = await app.start({ cacheDir: 'taken/cache' }, { env: { DEBUG: 'plugwell' } });
  expect(seen).toMatchObject({
    names: ['a'],
    faults: [],
    ran: [],
    stderr: expect.stringContaining('was not written'),
  });
  expect(readFileSync(app.at('taken'), 'utf8')).toBe('a file');
});

test('hosts that start at once all list every plug, and leave one whole cache', async () => {
  const app = lazyApp({ 'plugins/a.js': tool('a'), 'plugins/b.js': tool('b') });
  const all = await Promise.all([1, 2, 3, 4].map(() => app.start()));
  for (const seen of all) expect(seen).toMatchObject({ names: ['a', 'b'], faults: [] });
  expect(app.cacheFiles()).toHaveLength(1);
  expect(await app.start()).toMatchObject({ names: ['a', 'b'], described: [] });
});
