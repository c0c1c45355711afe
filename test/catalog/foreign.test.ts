import { describe, expect, test } from 'vitest';
import { isThenable, messageOf, notify, read, timedOut, tryAwait } from '../../src/catalog/foreign.js';

const { proxy: revoked, revoke } = Proxy.revocable({}, {});
revoke();

describe('the message of what was thrown', () => {
  test('keeps later lines on one line, and drops stack frames', () => {
    const error = new Error(
      'Cannot inject "disk". Reason:\r\n    the disk is full\n    at run (/a/b.js:1:2)\n',
    );
    expect(messageOf(error)).toBe('Cannot inject "disk". Reason: the disk is full.');
  });

  test('keeps both ends of a huge one', () => {
    const message = messageOf(new Error(`first ${'x'.repeat(1e7)} last`));
    expect(message).toMatch(/^first x+ … x+ last\.$/);
    expect(message.length).toBeLessThan(1100);
  });

  test.each([
    ['a revoked proxy', () => revoked],
    ['an object without a prototype', () => Object.create(null)],
  ])('says so when it is %s', (_name, make) => {
    expect(messageOf(make())).toBe('a value that cannot be printed.');
  });
});

test('a value that throws on every touch has no properties and is no promise', async () => {
  expect([read(revoked, 'name'), isThenable(revoked)]).toEqual([undefined, false]);
  const attempt = await tryAwait(() => revoked, 10);
  expect(attempt.ok && attempt.value === revoked).toBe(true);
});

test('work that throws, rejects or hangs gives its error', async () => {
  const works = [() => JSON.parse('{'), () => Promise.reject('no'), () => new Promise(() => {})];
  const attempts = await Promise.all(works.map((work) => tryAwait(work, 5)));
  expect(attempts.map((each) => each.error)).toEqual([expect.any(SyntaxError), 'no', timedOut]);
});

test('a time limit beyond what a timer holds does not run out at once', async () => {
  const attempt = await tryAwait(() => new Promise((resolve) => setTimeout(resolve, 10, 'done')), 2 ** 32);
  expect(attempt).toEqual({ ok: true, value: 'done' });
});

test('the rejection of an asynchronous listener is handed on', async () => {
  const error = await new Promise((resolve) => notify(() => Promise.reject('late'), resolve));
  expect(error).toBe('late');
});
