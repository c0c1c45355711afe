import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { install } from './install.js';
import { installedProject } from './stack.js';

const { platform, arch } = process;

const greeter = (word) => `
  import { Inject, Plug, PlugDisplayName } from 'plugwell';
  import { Greeter } from '../contracts.ts';
  import { Names } from './names.ts';
  (globalThis as any).imports?.push('english');
  @Plug(Greeter) @PlugDisplayName('English')
  export class English {
    @Inject(Names) names!: Names;
    greet(): string { return '${word}, ' + this.names.first(); }
  }`;

const files = {
  'package.json': { type: 'module' },
  '.env': 'SECRET=key',
  'contracts.ts': `import { contract } from 'plugwell';
    export const Greeter = contract<{ greet(): string }>('Greeter', { members: ['greet'] });
    export const Session = contract<{ user(): string }>('Session', { members: ['user'] });`,
  'plugins/english.ts': greeter('Hello'),
  'plugins/names.ts': `import { Service } from 'plugwell';
    @Service() export class Names { first(): string { return 'Ada'; } }`,
  'plugins/broken.ts': `throw new Error('no good');`,

  'main.ts': `import { discover } from 'plugwell';
    import { Greeter } from './contracts.ts';
    import { English } from './plugins/english.ts';
    const container = await discover({ paths: ['plugins'], onDiagnostic() {} });
    const found = container.resolve(Greeter);
    const faults = container.diagnostics.map(({ code, file }) => code + ' ' + file);
    console.log(JSON.stringify([found.greet(), found instanceof English, container.plugs()[0].displayName, faults]));`,

  'lazy.js': `import { discover } from 'plugwell';
    globalThis.imports = [];
    const container = await discover({ paths: ['plugins'], ignore: ['plugins/broken.ts'], lazy: true, cacheDir: 'cache' });
    const listed = [container.plugs().map(({ displayName }) => displayName), imports.length, container.diagnostics];
    const { Greeter } = await import('./contracts.ts');
    console.log(JSON.stringify([...listed, (await container.resolveAsync(Greeter)).greet()]));`,

  'reload.js': `import { readFileSync, writeFileSync } from 'node:fs';
    import { discover } from 'plugwell';
    import { Greeter } from './contracts.ts';
    const edit = (from, to) => writeFileSync('plugins/english.ts', readFileSync('plugins/english.ts', 'utf8').replace(from, to));
    const options = { paths: ['plugins'], ignore: ['plugins/broken.ts'], strict: true };
    const container = await discover({ ...options, reloadable: true });
    const said = [container.resolve(Greeter).greet()];
    edit('Hello', 'Howdy');
    await container.reload('plugins/english#English');
    said.push(container.resolve(Greeter).greet());

    const watching = await discover({ ...options, watch: true });
    edit('Howdy', 'Hi');
    while (!watching.resolve(Greeter).greet().startsWith('Hi')) await new Promise((resolve) => setTimeout(resolve, 20));
    await watching.dispose();
    console.log(JSON.stringify(said));`,

  'isolated/exits.js': 'process.exit(2);',
  'isolated/tool.ts': `import { readFileSync, writeFileSync } from 'node:fs';
    import { Inject, Plug } from 'plugwell';
    import { Session } from '../contracts.ts';
    @Plug('tool', { id: 'tool' }) export class Tool {
      @Inject(Session) session!: { user(): string };
      echo(value: unknown) { return value; }
      async user() { await new Promise((resolve) => setTimeout(resolve, 1)); return this.session.user(); }
      async *count() { yield 1; yield 2; }
      secret() { return process.env.SECRET ?? 'none'; }
      read(file: string) { return readFileSync(file, 'utf8'); }
      write(file: string) { writeFileSync(file, 'written'); return 'written'; }
      exit() { process.exit(3); }
      late() { return new Promise(() => setTimeout(() => { throw new Error('late'); })); }
      leak() { for (const held = []; ; ) held.push(new Array(1e4).fill(held.length)); }
      loop() { for (;;); }
      onStop() { return this.session.user(); }
    }`,

  'domain.js': `import { AsyncLocalStorage } from 'node:async_hooks';
    import { value } from 'plugwell';
    import { isolate } from 'plugwell/isolation';
    import { Session } from './contracts.ts';
    const request = new AsyncLocalStorage();
    const asked = [];
    const user = () => (asked.push(request.getStore()), request.getStore());
    const options = { paths: ['isolated'], mode: process.argv[2], provide: [value(Session, { user })], onDiagnostic() {} };
    const domain = await isolate({ ...options, timeout: 3000 });
    const tool = await domain.resolve('tool');
    const failureOf = (call) => call.then(() => 'no failure', ({ code, id }) => code + ' ' + id);
    const echoed = await tool.echo(new Map([['bytes', Buffer.alloc(1e6, 'a')]]));
    const seen = {
      faults: domain.diagnostics.filter(({ severity }) => severity === 'error').map(({ code, file }) => code + ' ' + file),
      echoed: echoed.get('bytes').toString('utf8', 999_998),
      users: await Promise.all(['a', 'b'].map((name) => request.run(name, () => tool.user()))),
      counted: await Array.fromAsync(await tool.count()),
      secret: await tool.secret(),
      crashes: [],
    };
    await request.run('stopper', () => domain.restart());
    seen.stoppedBy = asked.at(-1);
    for (const method of ['exit', 'late', 'loop']) {
      if (seen.crashes.length > 0) await domain.restart();
      seen.crashes.push(await failureOf(tool[method]()));
    }
    // The host must exit by itself, with one domain crashed and one open.
    await isolate({ ...options, paths: ['isolated/tool.ts'] });
    console.log(JSON.stringify(seen));`,

  'limits.js': `import { value } from 'plugwell';
    import { isolate } from 'plugwell/isolation';
    import { Session } from './contracts.ts';
    const seen = [];
    for (const [options, ...calls] of JSON.parse(process.argv[2])) {
      try {
        const provide = [value(Session, { user() {} })];
        const domain = await isolate({ paths: ['isolated/tool.ts'], provide, onDiagnostic: (each) => seen.push(each.message), ...options });
        const tool = await domain.resolve('tool');
        for (const [method, file] of calls) seen.push(await tool[method](file).catch((error) => error.code ?? error.name));
        await domain.dispose();
      } catch (error) {
        seen.push(error.message);
      }
    }
    console.log(JSON.stringify(seen));`,
};

/** Declares the tests that both runtimes must pass. Returns a function that makes a project and gives its `run`. */
function commonTests(binary, flags) {
  async function open() {
    const app = await installedProject([], files);
    const command = await binary();
    const env = {
      DO_NOT_TRACK: '1',
      BUN_RUNTIME_TRANSPILER_CACHE_PATH: '0',
      DENO_NO_UPDATE_CHECK: '1',
      DENO_DIR: app.at('.deno'),
    };
    return async (...args) =>
      JSON.parse(await app.output(command, [...flags, ...args], { env, timeout: 90_000 }));
  }

  test('finds TypeScript plugs, lists them lazily, reloads and watches them', async () => {
    const run = await open();
    expect(await run('main.ts')).toEqual([
      'Hello, Ada',
      true,
      'English',
      ['IMPORT_FAILED plugins/broken.ts'],
    ]);
    for (const cache of ['cold', 'warm'])
      expect(await run('lazy.js'), cache).toEqual([['English'], 0, [], 'Hello, Ada']);
    expect(await run('reload.js')).toEqual(['Hello, Ada', 'Howdy, Ada']);
  });

  test.each(['process', 'worker'])('a %s domain serves calls, and contains crashes', async (mode) => {
    const run = await open();
    expect(await run('domain.js', mode)).toEqual({
      faults: ['DOMAIN_CRASHED isolated/exits.js'],
      echoed: 'aa',
      users: ['a', 'b'],
      counted: [1, 2],
      secret: 'none',
      stoppedBy: 'stopper',
      crashes: ['DOMAIN_CRASHED tool', 'DOMAIN_CRASHED tool', 'TIMEOUT tool'],
    });
  });
  return open;
}

const binaryOf = (name, version, file) => async () =>
  path.join(await install([`${name}@${version}`]), name, file);

describe('Bun', () => {
  const name = `@oven/bun-${platform}-${arch === 'arm64' ? 'aarch64' : arch}`;
  const open = commonTests(binaryOf(name, '1.5.0', 'bin/bun'), ['--no-install']);

  test('refuses the limits that it cannot enforce, and says that a process is not restricted', async () => {
    const run = await open();
    const domains = [
      [{ permissions: { read: [] } }],
      [{ memoryMb: 64 }],
      [{ memoryMb: 64, mode: 'worker' }],
      [{}],
    ];
    expect(await run('limits.js', JSON.stringify(domains))).toEqual(
      [
        '"permissions" cannot be enforced by Bun',
        '"memoryMb" cannot be enforced by Bun',
        '"memoryMb" cannot be enforced on a worker by Bun',
        'Bun has no permission model',
      ].map((each) => expect.stringContaining(each)),
    );
  });
});

describe('Deno', () => {
  const name = `@deno/${platform}-${arch}${platform === 'linux' ? '-glibc' : ''}`;
  const open = commonTests(binaryOf(name, '2.9.6', 'deno'), ['run', '--allow-all']);

  test('enforces permissions and memoryMb on a process, and refuses what it cannot', async () => {
    const run = await open();
    const attempts = [
      ['read', '.env'],
      ['write', 'out.txt'],
    ];
    const domains = [
      [{}, ...attempts],
      [
        { permissions: { read: ['.env'], write: ['out.txt'], network: false }, memoryMb: 48 },
        ...attempts,
        ['leak'],
      ],
      [{ permissions: { workers: false } }],
      [{ permissions: { read: ['a,b'] } }],
      [{ memoryMb: 64, mode: 'worker' }],
    ];
    expect(await run('limits.js', JSON.stringify(domains))).toEqual([
      'NotCapable',
      'NotCapable',
      'SECRET=key',
      'written',
      expect.stringContaining('ran out of memory'),
      'DOMAIN_CRASHED',
      expect.stringContaining('"permissions.workers: false" cannot be enforced by Deno'),
      expect.stringContaining('at its comma'),
      expect.stringContaining('"memoryMb" cannot be enforced on a worker by Deno'),
    ]);
  });
});
