import { expect, test } from 'vitest';
import { launch, sample } from './sample.js';

const post = (url, body) =>
  fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body });

const head = `
  import { Plug, Service } from 'plugwell/decorators';
  import { Middleware, Route } from '../contracts.js';`;

const serve = (files?) => launch(sample('http', files));

test('routes and middleware are plugs, and each request has a scope of its own', async () => {
  const { url, printed } = await serve();
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);

  const responses = await Promise.all(
    ['a', 'b', 'c'].map((text) => post(`${url}/notes`, JSON.stringify({ text }))),
  );
  const ids = responses.map((each) => each.headers.get('x-request-id'));
  expect(responses.map((each) => each.status)).toEqual([201, 201, 201]);
  expect(new Set(ids).size).toBe(3);
  for (const id of ids) await printed(`[RequestLog] ${id} POST /notes: added a note, answered 201\n`);

  const notes = await (await fetch(`${url}/notes`)).json();
  expect(Object.fromEntries(notes.map((each) => [each.requestId, each.text]))).toEqual({
    [ids[0]]: 'a',
    [ids[1]]: 'b',
    [ids[2]]: 'c',
  });
  expect((await fetch(`${url}/notes`, { method: 'HEAD' })).status).toBe(200);
  expect((await fetch(`${url}/absent`)).status).toBe(404);
  expect((await post(`${url}/notes`, '{}')).status).toBe(400);
  expect((await post(`${url}/notes`, '{')).status).toBe(400);
});

test('a route or a middleware that fails costs its request, and is never passed over', async () => {
  const { url, printed } = await serve({
    'plugins/failing.ts': `${head}
      import { Exchange } from '../contracts.js';
      @Service() export class Failing {
        @Plug(Route, { metadata: { method: 'GET', path: '/fail' } }) handle() { throw new Error('The disk is full'); } }

      @Plug(Middleware, { lifetime: 'scoped', inject: [Exchange] })
      export class Guard {
        constructor({ request }) { if (request.query.broken) throw new Error('No key store'); }
        around({ request, response }, next) { return request.query.stranger ? response.sendStatus(403) : next(); }
      }`,
  });
  const failed = await fetch(`${url}/fail`);
  expect([failed.status, await failed.json()]).toEqual([500, { error: 'The request failed.' }]);
  await printed('The disk is full');
  await printed('GET /fail: failed\n');

  expect((await fetch(`${url}/notes?broken=1`)).status).toBe(500);
  expect((await fetch(`${url}/notes?stranger=1`)).status).toBe(403);
  expect((await fetch(`${url}/notes`)).status).toBe(200);
});

test('on SIGTERM it finishes the request under way, stops its plugs and exits by itself', async () => {
  const { url, child, closed, printed, output } = await serve({
    'plugins/slow.ts': `${head}
      import { once } from 'node:events';
      @Service() export class Slow {
        @Plug(Route, { metadata: { method: 'GET', path: '/slow' } })
        async handle({ response }) {
          process.once('SIGTERM', () => console.log('signalled'));
          console.log('waiting');
          await once(process.stdin.resume(), 'end');
          response.send('finished');
        }
      }`,
  });
  const slow = fetch(`${url}/slow`);
  await printed('waiting');
  child.kill('SIGTERM');
  await printed('signalled');
  await expect(fetch(`${url}/notes`)).rejects.toThrow('fetch failed');

  child.stdin.end();
  expect(await (await slow).text()).toBe('finished');
  expect(await closed).toEqual([0, null]);
  expect(output()).toMatch(/GET \/slow: answered 200\n\[NoteStore\] The store closed\. Notes: 0\n$/);
});

test('the app takes its root and further discover options', async () => {
  const { host } = sample('http', {
    'elsewhere/plugins/greeting.ts': `
      import { Plug, Service } from 'plugwell/decorators';
      import { Route } from '../../contracts.js';
      @Service({ inject: ['greeting'] })
      export class Greeting {
        constructor(private readonly text: string) {}
        @Plug(Route, { metadata: { method: 'GET', path: '/' } })
        handle({ response }) { response.send(this.text); }
      }`,
  });
  const answers = await host(
    `import { value } from 'plugwell';
    import { startApp } from './app.js';
    const app = await startApp('elsewhere', { provide: [value('greeting', 'Hello')] });
    const answers = [await (await fetch(app.url)).text(), (await fetch(app.url + '/notes')).status];
    await app.stop();
    console.log(JSON.stringify(answers));`,
    { flags: ['--import', 'tsx'] },
  );
  expect(answers).toEqual(['Hello', 404]);
});

test('it follows its files, and keeps its notes and its routes through a broken save', async () => {
  const { url, write, printed } = await serve();
  const hello = (text) => ({
    'plugins/hello.ts': `${head}
      @Service() export class Hello {
        @Plug(Route, { metadata: { method: 'GET', path: '/hello' } }) handle({ response }) { response.send(${text}); } }`,
  });
  const get = async (path) => (await fetch(url + path)).text();
  await post(`${url}/notes`, '{ "text": "kept" }');

  write(hello(`'one'`));
  await printed('Added plugins/hello#Hello');
  write(hello(`'two`));
  await printed(/hello\.ts.*could not be imported/);
  expect(await get('/hello')).toBe('one');
  write(hello(`'three'`));
  await printed('Replaced plugins/hello#Hello');
  expect(await get('/hello')).toBe('three');
  expect(await get('/notes')).toContain('kept');
});

test('under load it loses no request through 100 reloads, a third of them broken', async () => {
  const { host } = sample('http');
  const { applied, served, wrong, overlapped, notes, posted, errors } = await host(
    `import { writeFileSync } from 'node:fs';
    import { startApp } from './app.js';

    const faults = ['{', 'constructor() { throw new Error("no"); }', 'async onStart() { throw new Error("no"); }'];
    const save = (version, fault = '') => writeFileSync('plugins/version.ts', \`${head}
      import { setTimeout } from 'node:timers/promises';
      @Service({ id: 'version' })
      export class Version {
        isStopped = false;
        onStop() { this.isStopped = true; }
        @Plug(Route, { metadata: { method: 'GET', path: '/version' } })
        async handle({ response }) {
          await setTimeout(5);
          response.status(this.isStopped ? 503 : 200).json(\${version});
        }
        \${fault}
      }\`);

    save(0);
    const [errors, applied, wrong, served] = [[], [], [], new Set()];
    const log = { info() {}, error: (error) => errors.push(String(error)) };
    const app = await startApp('.', { reloadable: true, onDiagnostic() {} }, { log });
    let [latest, posted, overlapped, isLoading, onAnswer] = [0, 0, 0, true, () => {}];

    async function read() {
      const least = latest;
      const response = await fetch(app.url + '/version');
      const version = await response.json();
      if (response.status !== 200 || version < least) wrong.push([response.status, version, least]);
      if (version < latest) overlapped++;
      served.add(version);
      onAnswer(version);
    }
    async function post() {
      const headers = { 'content-type': 'application/json' };
      const response = await fetch(app.url + '/notes', { method: 'POST', headers, body: '{ "text": "" }' });
      await response.text();
      if (response.status === 201) posted++;
      else wrong.push([response.status]);
    }
    const clients = [read, read, read, read, read, post].map(async (request) => {
      while (isLoading) await request();
    });

    for (let version = 1; version <= 100; version++) {
      await new Promise((go) => (onAnswer = (answer) => (answer === latest || wrong.length > 0) && go()));
      save(version, version % 3 === 0 ? faults[(version / 3) % 3] : '');
      // The app is strict, so a refused change rejects.
      if (await app.container.reload('version').catch(() => {})) applied.push((latest = version));
    }
    isLoading = false;
    await Promise.all([...clients, read()]);
    const notes = (await (await fetch(app.url + '/notes')).json()).length;
    await app.stop();
    console.log(JSON.stringify({ applied, served: [...served], wrong, overlapped, notes, posted, errors }));`,
    { flags: ['--import', 'tsx'] },
  );
  const working = Array.from({ length: 100 }, (_, at) => at + 1).filter((version) => version % 3 !== 0);
  expect({ wrong, errors, applied, notes }).toEqual({
    wrong: [],
    errors: [],
    applied: working,
    notes: posted,
  });
  expect(served.toSorted((a, b) => a - b)).toEqual([0, ...working]);
  expect(overlapped, 'requests that ended on a version that had been replaced').toBeGreaterThan(0);
});
