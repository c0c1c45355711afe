import { Plug, contract, describePlug, discover, value } from 'plugwell';
import { expect, test } from 'vitest';
import { faultsOf, idsOf } from '../support/plugs.js';
import { appWith, domainOf, failureOf, job } from './domains.js';

const outcomesOf = (outcomes) =>
  outcomes.map(
    (each) => `${each.id} ${'error' in each ? (each.error.code ?? each.error.message) : each.value}`,
  );

test('one call reaches every plug of a domain, and one that fails costs only its own answer', async () => {
  const app = await appWith({
    a: job(`run(word) { return word && 'a ' + word; }`),
    b: job(`run() { throw new Error('no'); }`),
    c: job(`constructor() { throw new Error('unbuilt'); } run() {}`),
    d: job(`run() { process.exit(1); }`),
    e: job(`run() { return 'e'; }`, `{ metadata: { tags: ['last'] } }`),
    f: job(`run() { return new Promise(() => {}); }`),
  });
  const domain = await domainOf(app, { mode: 'worker', autoRestart: { delay: 0 } });
  const jobs = domain.calls(app.Job, { where: ({ id }) => id !== 'plugins/f' });
  expect(await jobs.first((each) => each.run('x'))).toEqual({ id: 'plugins/a', value: 'a x' });
  expect(domain.diagnostics).toEqual([]);

  const early = domain.calls(app.Job, { where: ({ id }) => id < 'plugins/d' });
  await early.each((each) => each.run(), { parallel: true });
  expect(faultsOf(domain).toSorted()).toEqual(['CALL_FAILED plugins/b', 'CONSTRUCT_FAILED plugins/c']);
  expect(outcomesOf(await jobs.each((each) => each.run('y')))).toEqual([
    'plugins/a a y',
    'plugins/b no',
    'plugins/c CONSTRUCT_FAILED',
    'plugins/d DOMAIN_CRASHED',
    'plugins/e e',
  ]);
  const hanging = domain.calls(app.Job, { id: 'plugins/f' });
  expect(outcomesOf(await hanging.each((each) => each.run(), { timeout: 20 }))).toEqual([
    'plugins/f TIMEOUT',
  ]);
  expect(await failureOf(jobs.each((each) => each.run(), { failFast: true }))).toMatchObject({
    code: 'CALL_FAILED',
    id: 'plugins/b',
  });

  // The filter throws for each plug that has no tags.
  expect(await domain.resolveAll(app.Job, { where: ({ metadata }) => metadata.tags.length })).toHaveLength(1);
  expect(() => jobs.eachSync(() => {})).toThrow('Use each() or first()');
  await domain.dispose();
  expect((await failureOf(jobs.each(() => {}))).code).toBe('DISPOSED');
});

test("a method is a function in the host, also in the host's own container, and its context cleans up", async () => {
  const app = await appWith({
    files: `import { PlugContext } from 'plugwell';
      export class Files {
        constructor(context, log) {
          this.owner = context.id;
          context.defer(() => log.log('undone, aborted: ' + context.signal.aborted));
        }
        open(path) { return this.owner + ' opens ' + path; }
      }
      Service({ id: 'files', inject: [PlugContext, Logger] })(Files);
      Plug(contract('Command'), { metadata: { keys: 'Ctrl+O' } })(Files.prototype, 'open');
      PlugDisplayName('Open')(Files.prototype, 'open');`,
  });
  const lines = [];
  const domain = await domainOf(app, { provide: [value(app.Logger, { log: (line) => lines.push(line) })] });
  const Command = contract('Command');
  const open = await domain.resolve(Command);
  expect(await open('a.txt')).toBe('files opens a.txt');
  expect(describePlug(open)).toMatchObject({ displayName: 'Open', metadata: { keys: 'Ctrl+O' } });

  await using container = await discover({ modules: await domain.proxies(Command), strict: true });
  expect(container.plugs()).toMatchObject([{ id: 'files.open', displayName: 'Open' }]);
  await domain.restart();
  expect(lines).toEqual(['undone, aborted: true']);
  expect(outcomesOf(await container.calls(Command).each((each) => each('b.txt')))).toEqual([
    'files.open files opens b.txt',
  ]);
});

test('fallback, prefer and one choose in a domain as they do in a host', async () => {
  const cache = (id, options = '', body = '') =>
    `export default Plug(contract('Cache'), { id: '${id}', ${options} })(PlugDisplayName('${id}')(class { ${body} async name() { return '${id}'; } }));`;
  const app = await appWith({
    memory: cache('memory', 'fallback: true'),
    disk: cache('disk'),
    redis: cache('redis', '', `constructor() { throw new Error('no server'); }`),
    user: `import { one } from 'plugwell'; const Cache = contract('Cache');
      ${job(
        'constructor(...caches) { this.caches = caches; } run() { return Promise.all(this.caches.map((each) => each.name())); }',
        `{ inject: [Cache, one(Cache, { id: 'memory' })] }`,
      )}`,
  });
  const Cache = contract('Cache');
  const domain = await domainOf(app, { mode: 'worker', prefer: ['redis'] });
  expect(idsOf(domain.plugs(app.Job))).toEqual(['plugins/user']);
  const chosen = await domain.resolve(Cache);
  expect([describePlug(chosen).displayName, await chosen.name()]).toEqual(['disk', 'disk']);
  expect(await (await domain.resolve(app.Job)).run()).toEqual(['disk', 'memory']);

  app.remove('plugins/disk.js');
  await domain.restart();
  const Local = Plug(Cache)(class {});
  await using container = await discover({ modules: { local: { Local }, ...(await domain.proxies(Cache)) } });
  expect(container.resolve(Cache)).toBeInstanceOf(Local);
  expect(await (await domain.resolve(Cache)).name()).toBe('memory');
});
