import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { appWith, domainOf, job } from './domains.js';

test('a plug in a process can discover TypeScript plugs of its own', async () => {
  const app = await appWith(
    {
      outer: job(`async run(root) {
        const { discover } = await import('plugwell');
        const container = await discover({ root, paths: ['inner'], strict: true });
        return container.resolve(Job).run();
      }`),
    },
    {
      'inner/answer.ts': `import { Plug } from 'plugwell';
        import { Job } from '../contracts.js';
        @Plug(Job) export class Answer { run(): number { return 42; } }`,
    },
  );
  const domain = await domainOf(app, { permissions: { read: ['.'] } });
  expect(await (await domain.resolve(app.Job)).run(app.root)).toBe(42);
});

const typed = (name) =>
  `import { Plug } from 'plugwell'; @Plug('job') export class ${name} { run(): string { return '${name}'; } }`;

test('the compiler runs in a process of its own, and only for what the cache lacks', async () => {
  const app = await appWith(
    {},
    { 'plugins/a.ts': typed('A'), 'plugins/long.tsx': `export const sum = ${'1 + '.repeat(20_000)}1;` },
  );
  const seen = await app.host(`import { subscribe } from 'node:diagnostics_channel';
    import { createRequire } from 'node:module';
    import { discover } from 'plugwell';
    import { isolate } from 'plugwell/isolation';
    let compilers = 0;
    subscribe('child_process', ({ process: child }) => child.on('spawn', () => (compilers += child.spawnargs.includes('compile'))));
    const cold = await isolate({ paths: ['plugins'], mode: 'worker', onDiagnostic() {} });
    const seen = { message: cold.diagnostics[0].message, compilers: [compilers] };
    const warm = await isolate({ paths: ['plugins/a.ts'] });
    seen.compilers.push(compilers);
    const container = await discover({ paths: ['plugins/a.ts'] });
    seen.results = [await (await warm.resolve('job')).run(), container.resolve('job').run()];
    seen.inHost = Object.keys(createRequire(import.meta.url).cache).filter((file) => /@swc|meriyah/.test(file));
    console.log(JSON.stringify(seen));`);
  expect(seen).toEqual({
    message: expect.stringMatching(/^plugins\/long.tsx:1:.*deeper than[^]*Split it/),
    compilers: [1, 1],
    results: ['A', 'A'],
    inHost: [],
  });
});

test('a compiler that dies costs one file, and cacheDir: false keeps nothing', async () => {
  const app = await appWith({}, { 'plugins/a.ts': typed('A'), 'plugins/b.ts': typed('B') });
  const seen = await app.host(`import { subscribe } from 'node:diagnostics_channel';
    import { isolate } from 'plugwell/isolation';
    let isKilled = false;
    subscribe('child_process', ({ process: child }) =>
      child.on('spawn', () => (isKilled ||= child.spawnargs.includes('compile') && child.kill('SIGKILL'))));
    const domain = await isolate({ paths: ['plugins'], cacheDir: false, onDiagnostic() {} });
    console.log(JSON.stringify([domain.plugs().length, ...domain.diagnostics.map((each) => each.message)]));`);
  expect(seen).toEqual([1, expect.stringContaining('The compiler was killed by SIGKILL')]);
  expect(existsSync(app.at('node_modules/.cache'))).toBe(false);
});
