import { contract, describePlug, discover } from 'plugwell';
import { isolate } from 'plugwell/isolation';
import { expect, test } from 'vitest';
import { faultsOf, idsOf, start } from '../support/plugs.js';
import { appWith, domainOf, failureOf, inBothModes, job, openWorker } from './domains.js';

const mixed = {
  first: `export default Plug(Job, { order: -1, version: '2.0.0', metadata: { tags: new Set(['a']) }, inject: ['slow'] })(
    PlugDisplayName('First')(PlugDescription('Goes first')(class { run() { return 'first'; } })));`,
  slow: `export default Plug('slow', { order: 9 })(class { onStart() {} });`,
  duck: `export default PlugDisplayName('Duck')(class { run() { return 'duck'; } });`,
  needy: job('constructor(log) {} run() {}', '{ inject: [Logger] }'),
  old: `export default Plug(contract('app.Job', { version: '0.1.0' }))(class { run() {} });`,
  broken: `throw Object.assign(new RangeError('no good'), { code: 'E_NO' });`,
};

inBothModes((open, mode) => {
  test('lists and diagnoses as the host would, and runs no plug code in the host', async () => {
    const app = await appWith({ ...mixed, spy: `globalThis.ranIn${mode} = true;` });
    const heard = [];
    const domain = await domainOf(app, { mode, onDiagnostic: (each) => heard.push(each.message) });
    const jobs = await domain.resolveAll(app.Job);
    expect(await Promise.all(jobs.map((each) => each.run()))).toEqual(['first', 'duck']);
    expect(globalThis[`ranIn${mode}`]).toBeUndefined();

    const container = await start({ root: app.root, paths: ['plugins'] });
    container.resolveAll(app.Job);
    expect(domain.plugs()).toEqual(container.plugs());
    expect(domain.plugs(app.Job)).toEqual(container.plugs(app.Job));
    expect(describePlug(jobs[0])).toEqual({
      displayName: 'First',
      description: 'Goes first',
      metadata: { tags: new Set(['a']) },
    });
    expect(faultsOf(domain)).toEqual(faultsOf(container));
    expect(faultsOf(domain)).toHaveLength(3);
    expect(heard).toEqual(container.diagnostics.map((each) => each.message));
    expect(domain.diagnostics[0].cause).toMatchObject({ name: 'RangeError', code: 'E_NO' });
  });

  test('runs TypeScript by its tsconfig.json, with traces that point at the source', async () => {
    const app = await appWith(
      {},
      {
        'tsconfig.json': {
          extends: '@acme/tsconfig/base.json',
          compilerOptions: { paths: { '~/*': ['./lib/*'] } },
        },
        'node_modules/@acme/tsconfig/package.json': { name: '@acme/tsconfig' },
        'node_modules/@acme/tsconfig/base.json': {
          compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true },
        },
        'lib/twice.ts': 'export const twice = (n: number): number => n * 2;',
        'plugins/broken.ts': 'const a: number = 1;\nconst = 2;',
        'plugins/a.ts': `import { Plug, Service } from 'plugwell';
          import { Job } from '../contracts.js';
          import { twice } from '~/twice';
          @Service() export class Base { n: number = 21; }
          @Plug(Job) export class A {
            constructor(private base: Base) {}
            run(fail?: boolean): number {
              if (fail) throw new Error('asked to');
              return twice(this.base.n);
            }
          }`,
      },
    );
    const domain = await domainOf(app, {
      mode,
      sources: {
        'rule.ts': `import { Plug } from 'plugwell'; @Plug('rule') export class R { is(): number { return 1; } }`,
      },
    });
    expect(domain.diagnostics.map((each) => each.message)).toEqual([
      expect.stringContaining('plugins/broken.ts:2:7'),
    ]);
    const a = await domain.resolve(app.Job);
    expect(await a.run()).toBe(42);
    expect((await failureOf(a.run(true))).stack).toContain('plugins/a.ts:8:');
    expect(await (await domain.resolve('rule')).is()).toBe(1);
  });

  test('two domains run two versions of one package, each with its own dependency', async () => {
    const release = (version) => ({
      [`v${version}/node_modules/acme-job/package.json`]: {
        name: 'acme-job',
        version: `${version}.0.0`,
        type: 'module',
        exports: './main.js',
        dependencies: { word: '*' },
      },
      [`v${version}/node_modules/acme-job/main.js`]: `import { Plug } from 'plugwell'; import word from 'word';
        export default Plug('job')(class { run() { return word; } });`,
      [`v${version}/node_modules/word/package.json`]: { name: 'word' },
      [`v${version}/node_modules/word/index.js`]: `module.exports = 'word ${version}';`,
    });
    const app = await appWith({}, { ...release(1), ...release(2) });
    const domains = await Promise.all(
      ['v1', 'v2'].map((folder) =>
        domainOf(app, { mode, root: app.at(folder), paths: undefined, packages: ['acme-*'] }),
      ),
    );
    expect(domains.flatMap((each) => each.plugs().map(({ id, version }) => `${id} ${version}`))).toEqual([
      'acme-job 1.0.0',
      'acme-job 2.0.0',
    ]);
    expect(await Promise.all(domains.map(async (each) => (await each.resolve('job')).run()))).toEqual([
      'word 1',
      'word 2',
    ]);
  });
});

test("a domain resolves a package with the host's conditions", async () => {
  const app = await appWith(
    { a: `import build from 'dual'; ${job('run() { return build; }')}` },
    {
      'node_modules/dual/package.json': {
        name: 'dual',
        exports: { staging: './staging.js', default: './main.js' },
      },
      'node_modules/dual/staging.js': `module.exports = 'staging';`,
      'node_modules/dual/main.js': `module.exports = 'main';`,
    },
  );
  const seen = await app.host(
    `import { isolate } from 'plugwell/isolation';
     import { Job } from './contracts.js';
     const buildIn = async (mode) => (await (await isolate({ paths: ['plugins'], mode })).resolve(Job)).run();
     console.log(JSON.stringify([await buildIn('worker'), await buildIn('process')]));`,
    { env: { NODE_OPTIONS: '-C staging' } },
  );
  expect(seen).toEqual(['staging', 'staging']);
});

test('lists a plug whose metadata cannot cross, and says so', async () => {
  const domain = await domainOf(await appWith({ a: job('run() {}', '{ metadata: { test() {} } }') }));
  expect(idsOf(domain.plugs())).toEqual(['plugins/a']);
  expect(faultsOf(domain)).toEqual(['NOT_CLONEABLE plugins/a']);
});

test.each([
  [{ importer: () => {} }, /"importer" is not for a domain/],
  [{ modules: [] }, /"modules" is not for a domain/],
  [{ conventions: [{ contract: 'a', match: () => true }] }, /"match" in "conventions" is a function/],
  [{ conventions: [{ token: () => 'a' }] }, /"token" in "conventions" is a function/],
  [{ conventions: [{ contract: class Base {} }] }, /"conventions": a domain cannot recognise Base/],
  [{ memory: 100 }, /no option "memory". Did you mean "memoryMb"/],
  [{ mode: 'thread' }, /"mode" must be one of/],
  [{ timeout: '1' }, /isolate\(\): the option "timeout" must be/],
  [{ permissions: { reed: [] } }, /permissions: there is no option "reed"/],
  [{ data: { a: { b() {} } } }, /data.a.b is a function/],
  [{ paths: undefined }, /no source of plugs is named/],
])('refuses a wrong option by name: %o', async (options, message) => {
  const error = await failureOf(isolate({ paths: ['none'], ...options }));
  expect([error.code, error.message]).toEqual(['INVALID_OPTION', expect.stringMatching(message)]);
});

test('takes unmarked classes by a convention, with settings and disabled ids', async () => {
  const app = await appWith({
    plain: 'export class Plain { run() {} }',
    off: job('run() {}'),
    set: `const schema = { '~standard': { version: 1, vendor: 'test', validate: (value) => ({ value }) } };
      ${job('constructor(settings) { this.size = settings.size; } run() {}', '{ settings: schema, inject: [schema] }')}`,
  });
  const domain = await domainOf(app, {
    conventions: [{ contract: contract('app.Job', { members: ['run'] }), lifetime: 'transient' }],
    disabled: ['plugins/off'],
    settings: { 'plugins/set': { size: 3 } },
  });
  expect(idsOf(domain.plugs(app.Job))).toEqual(['plugins/plain#Plain', 'plugins/set']);
  expect(await (await domain.resolve(app.Job, { id: 'plugins/set' })).size).toBe(3);
  const plain = () => domain.resolve(app.Job, { id: 'plugins/plain#Plain' });
  expect((await plain()) === (await plain())).toBe(false);
});

test('resolves by id and by filter, and fails as a container does', async () => {
  const { domain, Job } = await openWorker({
    ...mixed,
    bad: job(`constructor() { throw new Error('no'); } run() {}`),
  });
  const first = await domain.resolve(Job, { id: 'plugins/first' });
  expect(await domain.resolve(Job, { where: (plug) => plug.displayName === 'First' })).toBe(first);
  expect(await domain.resolveAll(Job, { where: (plug) => plug.version === '2.0.0' })).toEqual([first]);
  expect(await domain.resolveAll(Job)).toHaveLength(2);
  expect(domain.plugs(Job).find(({ id }) => id === 'plugins/bad').state).toBe('failed');
  expect(await domain.resolveAll('nothing')).toEqual([]);

  const codeOf = async (...args) => (await failureOf(domain.resolve(...args))).code;
  expect(await codeOf(Job)).toBe('AMBIGUOUS');
  expect(await codeOf(Job, { id: 'plugins/needy' })).toBe('MISSING_DEPENDENCY');
  expect(await codeOf(Job, { id: 'plugins/bad' })).toBe('CONSTRUCT_FAILED');
  expect(await codeOf(Job, { id: 'nope' })).toBe('NO_MATCH');
  await expect(domain.resolve(class Shape {})).rejects.toThrow(/cannot recognise Shape.*Use a contract/);
});

test("a domain's plugs join the host's own, in one order, and outlast a restart", async () => {
  const { domain, Job, put } = await openWorker({
    a: job(`async run() { return 'a'; }`, '{ order: 1 }'),
    c: job(`async run() { return 'c'; }`, '{ order: 3 }'),
  });
  const { Plug } = await import('plugwell');
  const local = Plug(Job, { order: 2, id: 'local' })(
    class {
      run = async () => 'local';
    },
  );
  await using container = await discover({
    modules: { local: { local }, ...(await domain.proxies(Job)) },
    strict: true,
  });
  const results = () => Promise.all(container.resolveAll(Job).map((each) => each.run()));
  expect(await results()).toEqual(['a', 'local', 'c']);
  expect(container.plugs()[0]).toMatchObject({ id: 'plugins/a', file: 'plugins/a.js' });

  put({
    a: job(`async run() { return 'new a'; }`, '{ order: 1 }'),
    d: job(`async run() { return 'd'; }`, '{ order: 4 }'),
  });
  await domain.restart();
  expect(await results()).toEqual(['new a', 'local', 'c']);
  await container.add({ modules: await domain.proxies(Job) });
  expect(await results()).toEqual(['new a', 'local', 'c', 'd']);
});

test('under strict, rejects with every fault', async () => {
  const error = await failureOf(openWorker(mixed, ({ Job }) => ({ strict: true, contracts: [Job] })));
  expect(error.diagnostics.map((each) => each.code).toSorted()).toEqual([
    'IMPORT_FAILED',
    'MISSING_DEPENDENCY',
    'VERSION_MISMATCH',
  ]);
});
