import { cpSync, existsSync, readFileSync, readdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { crc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import { discover } from 'plugwell';
import { checkout, project } from '../support/project.js';

const plug = (name, more = '') => `import { PlugDisplayName } from 'plugwell/decorators';
  @PlugDisplayName(${name}) export default class { ${more} }`;

const host = `import { createRequire } from 'node:module';
  import { discover } from 'plugwell';
  const container = await discover(JSON.parse(process.argv[2]));
  const hasCompiler = Object.keys(createRequire(import.meta.url).cache).some((file) => /@swc|meriyah/.test(file));
  console.log(JSON.stringify({ names: container.plugs().map((each) => each.displayName).join(), hasCompiler }));`;

function cachingApp(files) {
  const app = project({ 'host.mjs': host, 'plugins/a.ts': plug(`'A'`), ...files });
  const cacheDir = app.at('node_modules/.cache/plugwell');
  return {
    ...app,
    cacheDir,
    entries: (folder = cacheDir) =>
      readdirSync(folder, { recursive: true })
        .filter((each) => each.endsWith('.code'))
        .map((each) => path.join(folder, each)),
    /** In a new process. */
    async start(options = { paths: ['plugins'] }, settings) {
      const { stdout, stderr } = await app.node(['host.mjs', JSON.stringify(options)], settings);
      expect(stderr).toBe('');
      return JSON.parse(stdout);
    },
    /** In this one: a reloadable host evaluates every file anew. */
    async names(options) {
      const container = await discover({
        root: app.root,
        paths: ['plugins'],
        reloadable: true,
        strict: true,
        ...options,
      });
      return container
        .plugs()
        .map((each) => each.displayName)
        .join();
    },
  };
}

test('a warm start loads no compiler, for any kind of host, and in a copy of the project', async () => {
  const app = cachingApp({
    'plugwell.config.ts': `enum Folder { P = 'plugins' } export default { paths: [Folder.P] };`,
  });
  expect(await app.start({})).toEqual({ names: 'A', hasCompiler: true });
  const copy = app.at('../copy');
  cpSync(app.root, copy, { recursive: true });
  for (const options of [{}, { lazy: true }, { reloadable: true }])
    expect(await app.start(options, { cwd: copy }), JSON.stringify(options)).toEqual({
      names: 'A',
      hasCompiler: false,
    });
});

test('an edit that keeps the size and the times is seen, and only that file is compiled again', async () => {
  const app = cachingApp({ 'plugins/b.ts': plug(`'B'`) });
  utimesSync(app.at('plugins/a.ts'), 1, 1);
  await app.names();
  const inodes = () =>
    app
      .entries()
      .toSorted()
      .map((each) => statSync(each).ino);
  const [a, b] = inodes();
  app.write({ 'plugins/a.ts': plug(`'Z'`) });
  utimesSync(app.at('plugins/a.ts'), 1, 1);
  expect(await app.names()).toBe('Z,B');
  expect(inodes()).toEqual([expect.toSatisfy((each) => each !== a), b]);
});

test('a changed tsconfig.json, one that it extends, and a changed package type are seen', async () => {
  const name = `Object.keys(new (class { field; })()).length + typeof module`;
  const app = cachingApp({
    'plugins/a.ts': plug(name),
    'tsconfig.json': { extends: './base.json' },
    'base.json': {},
  });
  expect(await app.names()).toBe('1undefined');
  app.write({ 'base.json': { compilerOptions: { useDefineForClassFields: false } } });
  expect(await app.names()).toBe('0undefined');
  app.write({ 'package.json': {} });
  expect(await app.names()).toBe('0object');
});

test('another release of plugwell, swc or Node compiles anew', async () => {
  const app = cachingApp({
    'node.cjs': `Object.defineProperty(process.versions, 'node', { value: '20.99.0' });`,
  });
  app.remove('node_modules/plugwell');
  for (const each of ['dist', 'package.json', 'node_modules/@swc/core'])
    cpSync(path.join(checkout, each), app.at('node_modules/plugwell', each), {
      recursive: true,
      filter: (file) => !/types$|\.map$/.test(file),
    });
  app.link('../node_modules', path.join(checkout, 'node_modules'));
  await app.start();

  const manifest = 'node_modules/plugwell/node_modules/@swc/core/package.json';
  app.write({ [manifest]: { ...JSON.parse(readFileSync(app.at(manifest), 'utf8')), version: '1.99.0' } });
  expect((await app.start()).hasCompiler).toBe(true);
  const dist = app.at('node_modules/plugwell/dist');
  for (const each of readdirSync(dist).filter((name) => name.endsWith('.js')))
    writeFileSync(path.join(dist, each), '\n', { flag: 'a' });
  expect((await app.start()).hasCompiler).toBe(true);
  expect((await app.start()).hasCompiler).toBe(false);
  expect((await app.start(undefined, { env: { NODE_OPTIONS: '--require ./node.cjs' } })).hasCompiler).toBe(
    true,
  );
});

test('a damaged entry is never run, and is replaced', async () => {
  const app = cachingApp();
  await app.names();
  const [entry] = app.entries();
  const whole = readFileSync(entry);
  // V8's part of an entry differs from one run to the next, so a new one is told by its checksum.
  const isWhole = (bytes) => bytes.readUInt32LE(0) === crc32(bytes.subarray(4));
  for (const at of [0, 5, 40, whole.lastIndexOf(`'A'`) + 1, whole.length - 20]) {
    writeFileSync(
      entry,
      whole.map((byte, index) => (index === at ? byte ^ 2 : byte)),
    );
    expect(await app.names()).toBe('A');
    expect(isWhole(readFileSync(entry))).toBe(true);
  }
  for (const length of [0, 10, whole.length - 1]) {
    writeFileSync(entry, whole.subarray(0, length));
    expect(await app.names()).toBe('A');
    expect(isWhole(readFileSync(entry))).toBe(true);
  }
});

test('processes that start at once all get their plugs, and leave a whole cache', async () => {
  const app = cachingApp(
    Object.fromEntries([...'bcdefgh'].map((each) => [`plugins/${each}.ts`, plug(`'${each}'`)])),
  );
  const starts = await Promise.all([1, 2, 3].map(() => app.start()));
  expect(new Set(starts.map((each) => each.names))).toEqual(new Set(['A,b,c,d,e,f,g,h']));
  expect((await app.start()).hasCompiler).toBe(false);
  expect(readdirSync(path.dirname(app.entries()[0]))).toHaveLength(8);
});

test('the cache lies only in cacheDir, nowhere if that is false, and a host starts where it cannot be written', async () => {
  const app = cachingApp({
    'plugwell.config.ts': `enum Folder { P = 'plugins' } export default { paths: [Folder.P], cacheDir: false };`,
  });
  expect(await app.names({ cacheDir: false, lazy: true })).toBe('A');
  expect((await app.start({})).names).toBe('A');
  // Not even root can write beneath a file.
  expect(await app.names({ cacheDir: 'package.json/cache' })).toBe('A');
  expect(await app.names({ cacheDir: 'cache' })).toBe('A');
  expect(app.entries(app.at('cache'))).toHaveLength(1);
  expect(existsSync(app.cacheDir)).toBe(false);
});

test('the entries of files that are gone or long unused are removed, and nothing else', async () => {
  const app = cachingApp({ 'plugins/deep/b.ts': plug(`'B'`), 'plugins/c.ts': plug(`'C'`) });
  const kept = () =>
    app
      .entries()
      .map((each) => path.basename(each)[0])
      .toSorted()
      .join('');
  await app.names();
  const notes = path.join(path.dirname(app.entries().find((each) => each.includes('b.ts'))), 'notes.txt');
  writeFileSync(notes, '');
  app.remove('plugins/deep');
  await app.names({ ignore: ['plugins/c.ts'] });
  expect(kept()).toBe('ac');

  for (const each of [...app.entries(), notes]) utimesSync(each, 1, 1);
  app.write({ 'plugins/a.ts': plug(`'Z'`) });
  await app.names({ ignore: ['plugins/c.ts'] });
  expect(kept()).toBe('a');
  expect(existsSync(notes)).toBe(true);
});
