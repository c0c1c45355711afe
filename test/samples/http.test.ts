import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import { sample } from './sample.js';

const patiently = (check) => vi.waitFor(check, { timeout: 60_000 });
const post = (url, body) =>
  fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body });

const head = `
  import { Plug } from 'plugwell/decorators';
  import { Middleware, Route } from '../contracts.js';`;

/** Runs the sample's own main.ts on a free port. */
async function serve(files?) {
  const child = spawn(process.execPath, ['--import', 'tsx', 'main.ts'], {
    cwd: sample('http', files).root,
    env: { PATH: process.env.PATH, PORT: '0' },
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const closed = once(child, 'close');
  const printed = (text) => patiently(() => expect(output).toMatch(text));

  await printed(/Listening on .*\n/);
  return { url: /Listening on (.*)/.exec(output)[1], child, closed, printed, output: () => output };
}

test('routes and middleware are plugs, and each request has a scope of its own', async () => {
  const { url, printed } = await serve();
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);

  const responses = await Promise.all(
    ['a', 'b', 'c'].map((text) => post(`${url}/notes`, JSON.stringify({ text }))),
  );
  const ids = responses.map((each) => each.headers.get('x-request-id'));
  expect(responses.map((each) => each.status)).toEqual([201, 201, 201]);
  expect(new Set(ids).size).toBe(3);
  for (const id of ids) await printed(`${id} POST /notes: added a note, answered 201\n`);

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
      @Plug(Route, { metadata: { method: 'GET', path: '/fail' } })
      export class Failing { handle() { throw new Error('The disk is full'); } }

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
      @Plug(Route, { metadata: { method: 'GET', path: '/slow' } })
      export class Slow {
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
  expect(output()).toMatch(/GET \/slow: answered 200\nThe store closed\. Notes: 0\n$/);
});

test('the app takes its root and further discover options', async () => {
  const { host } = sample('http', {
    'elsewhere/plugins/greeting.ts': `
      import { Plug } from 'plugwell/decorators';
      import { Route } from '../../contracts.js';
      @Plug(Route, { metadata: { method: 'GET', path: '/' }, inject: ['greeting'] })
      export class Greeting {
        constructor(private readonly text: string) {}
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
