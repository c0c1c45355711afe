import { get } from 'node:http';
import { expect, test } from 'vitest';
import { launch, sample } from './sample.js';

const statusOf = (url, headers) =>
  new Promise((resolve, reject) =>
    get(url, { headers }, (response) => resolve(response.resume().statusCode)).on('error', reject),
  );

test('the HTTP server refuses a foreign Host or Origin', async () => {
  const notes = `${(await launch(sample('http'))).url}/notes`;
  const asked = [{}, { origin: 'http://other.invalid' }, { host: 'other.invalid' }];
  expect(await Promise.all(asked.map((headers) => statusOf(notes, headers)))).toEqual([200, 403, 403]);
});

test.each(['agency', 'pictures'])(
  '%s listens on loopback, answers only its own page, and stops',
  async (name) => {
    const { url, child, closed, node } = await launch(sample(name));
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
    expect(await statusOf(url, { origin: url })).toBe(200);
    expect(await statusOf(url, { origin: 'http://other.invalid' })).toBe(403);
    expect(await statusOf(url, { host: 'other.invalid' })).toBe(403);

    const second = await node(['--import', 'tsx', 'main.ts'], { env: { PORT: new URL(url).port } });
    expect(second).toMatchObject({ code: 1, stdout: expect.stringContaining('Set PORT to another') });

    child.kill('SIGTERM');
    expect(await closed).toEqual([0, null]);
  },
);
