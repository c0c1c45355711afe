import { expect, test } from 'vitest';
import { faultsOf, start } from '../support/plugs.js';
import { project } from '../support/project.js';
import { lazyApp, noted, tool } from './lazy-app.js';

const service = (id, inject = []) => `import { Service } from 'plugwell'; ${noted(id)}
  export default Service('${id}', { inject: ${JSON.stringify(inject)} })(class {});`;

const files = {
  'plugins/a.js': tool('a', { options: `inject: ['store']` }),
  'plugins/b.js': tool('b', { options: `inject: ['mail']` }),
  'plugins/store.js': service('store', ['disk']),
  'plugins/disk.js': service('disk'),
  'plugins/mail.js': service('mail'),
};

test('lists plugs without running their code in the host, with and without a cache', async () => {
  const app = lazyApp(files);
  const described = ['a', 'b', 'disk', 'mail', 'store'];
  expect(await app.start()).toMatchObject({ names: ['a', 'b'], ran: [], described });
  expect(await app.start()).toMatchObject({ names: ['a', 'b'], ran: [], described: [] });
});

test('resolveAsync imports that plug and its dependencies, and a synchronous call asks for it', async () => {
  const next = `
    const attempt = (id) => { try { return typeof container.resolve('tool', { id }); } catch ({ code }) { return code; } };
    const before = attempt('a');
    await container.resolveAsync('tool', { id: 'a' });
    return [before, attempt('a'), attempt('b')];`;
  expect(await lazyApp(files).start({}, { next })).toMatchObject({
    result: ['ASYNC_REQUIRED', 'object', 'ASYNC_REQUIRED'],
    ran: ['a', 'disk', 'store'],
  });
});

test('finds a missing dependency without an import', async () => {
  const app = lazyApp({ ...files, 'plugins/mail.js': '' });
  expect(await app.start()).toMatchObject({ names: ['a'], faults: ['MISSING_DEPENDENCY b'], ran: [] });
});

test('a class that differs from its entry wins, is reported, and is described anew', async () => {
  const app = lazyApp({
    'plugins/a.js': tool('a', { shown: 'process.env.SHOWN' }),
    'plugins/b.js': tool('b'),
  });
  await app.start({}, { env: { SHOWN: 'old' } });
  const env = { SHOWN: 'new' };
  const used = await app.start({}, { env, next: `await container.resolveAsync('tool', { id: 'a' })` });
  expect(used).toMatchObject({ names: ['new', 'b'], faults: ['STALE_CATALOG a'] });
  expect(used.messages).toContain('displayName');
  expect(await app.start({}, { env })).toMatchObject({ names: ['new', 'b'], faults: [], described: ['a'] });
});

const typed = {
  'tsconfig.json': { compilerOptions: { experimentalDecorators: true } },
  'clock.ts': 'export class Clock { now(): number { return 7; } }',
  'plugins/a.ts': `import { Plug, PlugDisplayName } from 'plugwell';
    import { Clock } from '../clock.js';
    @Plug('tool', { id: 'a', inject: [Clock] }) @PlugDisplayName('A')
    export class A { constructor(readonly clock: Clock) {} }`,
  'plugins/clock.ts': `import { Service } from 'plugwell';
    import { Clock } from '../clock.js';
    @Service(Clock) export class Wall extends Clock {}`,
};

test("under tsx, a plug gets the host's own classes", async () => {
  const app = lazyApp({ ...typed, 'plugins/b.ts': tool('b') }, { packages: ['tsx'] });
  const next = `const { clock } = await container.resolveAsync('tool', { id: 'a' });
    return clock instanceof (await load('./clock.ts')).Clock;`;
  for (const described of [['b'], []]) {
    const seen = await app.start({}, { flags: ['--import', 'tsx'], next });
    expect(seen).toMatchObject({ names: ['A', 'b'], result: true, faults: [], ran: [], described });
  }
});

test("under vitest, a plug gets the test's own classes", async () => {
  const app = project(typed);
  const { Clock } = await import(app.at('clock.ts'));
  const container = await start({ root: app.root, paths: ['plugins'], lazy: true });
  expect(container.plugs()).toMatchObject([{ id: 'a', displayName: 'A' }]);
  expect((await container.resolveAsync('tool')).clock).toBeInstanceOf(Clock);
  expect(faultsOf(container)).toEqual([]);
});

test('under vitest, a plug may import by an alias that only vitest knows', async () => {
  const app = project(
    {
      'vitest.config.js': `export default { resolve: { alias: { '~name': import.meta.dirname + '/name.js' } },
        test: { server: { deps: { external: [/dist/] } } } };`,
      'name.js': `export default 'aliased';`,
      'plugins/a.js': tool('a', { head: `import name from '~name';`, shown: 'name' }),
      'a.test.js': `import { discover } from 'plugwell';
        it('lists', async () => expect((await discover({ paths: ['plugins'], lazy: true })).plugs()[0].displayName).toBe('aliased'));`,
    },
    { packages: ['vitest'] },
  );
  expect(await app.node(['node_modules/vitest/vitest.mjs', 'run', '--globals'])).toMatchObject({ code: 0 });
});

test('on plain Node, a TypeScript plug is compiled for one worker, for the next, and for the host', async () => {
  const app = lazyApp({ ...typed, 'more/b.ts': `${tool('b')} enum NeedsCompiling {}` });
  const next = `await container.add({ paths: ['more'] });
    return (await container.resolveAsync('tool', { id: 'a' })).clock.now();`;
  expect(await app.start({}, { next })).toMatchObject({ names: ['A', 'b'], result: 7, faults: [] });
});
