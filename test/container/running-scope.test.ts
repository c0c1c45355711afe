import { expect, it } from 'vitest';
import { discover as discoverInBrowser } from '../../src/entries/browser.js';
import { calls, current, perScope, value } from './in-process.js';
import { holder, never, plug, start, thrownBy, turn } from './in-process.js';

async function host(...more) {
  const container = await start(
    [
      plug('router', { inject: [current('user'), calls('handler')] }),
      plug('handler', { lifetime: 'scoped', inject: ['user', current('user')] }),
      ...more,
    ],
    { provide: [perScope('user')] },
  );
  const [getUser, handlers] = container.resolve('router').given;
  return { container, getUser, handlers, scopeOf: (user) => container.createScope([value('user', user)]) };
}

const userOf = (handler) => handler.given[0];

it('gives each of many interleaved requests its own user and handlers', async () => {
  const { container, getUser, handlers, scopeOf } = await host();
  const serve = (user) =>
    scopeOf(user).run(async () => {
      for (let count = 0; count < user % 4; count++) await turn();
      const [injected, own] = [await handlers.first(userOf), container.calls('handler').firstSync(userOf)];
      return [getUser(), injected.value, own.value];
    });
  const users = Array.from({ length: 20 }, (_, at) => at + 1);
  expect(await Promise.all(users.map(serve))).toEqual(users.map((user) => [user, user, user]));
});

it('stays in its own request after a plug has timed out', async () => {
  const { container, getUser, scopeOf } = await host(plug('a', { as: 'step' }), plug('b', { as: 'step' }));
  const serve = (user) =>
    scopeOf(user).run(() =>
      container.calls('step').first(({ id }) => (id === 'a' ? never() : getUser()), { timeout: 2 }),
    );
  expect((await Promise.all(['admin', 'guest'].map(serve))).map((each) => each.value)).toEqual([
    'admin',
    'guest',
  ]);
});

it('takes the innermost run, but leaves a scope its own calls and a scoped holder its own scope', async () => {
  const { getUser, scopeOf } = await host();
  const [outer, inner] = ['outer', 'inner'].map(scopeOf);
  expect(
    outer.run(() => [inner.run(getUser), getUser(), inner.calls('handler').firstSync(userOf).value]),
  ).toEqual(['inner', 'outer', 'inner']);
  expect(inner.resolve('handler').given[1]()).toBe('inner');
});

it('keeps a request out of a singleton that is first built in it', async () => {
  class Ticker extends holder() {
    seen = turn().then(() => thrownBy(this.given[0]).code);
  }
  const { container, scopeOf } = await host(plug('ticker', { inject: [current('user')] }, Ticker));
  expect(await scopeOf('admin').run(() => container.resolve('ticker').seen)).toBe('SCOPE_REQUIRED');
});

it('refuses outside a run, in the run of another container, and after the scope has ended', async () => {
  const [{ getUser, scopeOf }, other] = [await host(), await host()];
  expect(thrownBy(getUser)).toMatchObject({
    code: 'SCOPE_REQUIRED',
    message:
      'The getter from current("user") was called outside scope.run(). Call it from a method, in scope.run(() => ...).',
  });
  expect(other.scopeOf('stranger').run(() => thrownBy(getUser)).code).toBe('SCOPE_REQUIRED');

  const scope = scopeOf('admin');
  expect(thrownBy(() => scope.run()).message).toContain('scope.run(): its argument must be a function');
  await expect(scope.run(() => scope.dispose().then(getUser))).rejects.toMatchObject({ code: 'DISPOSED' });
  expect(thrownBy(() => scope.run(() => {})).message).toContain('This scope is disposed');
});

it('is refused in a browser, where calls work without it', async () => {
  const container = await discoverInBrowser({ modules: [plug('a')] });
  expect(thrownBy(() => container.createScope().run(() => {}))).toMatchObject({
    code: 'INVALID_OPTION',
    message: expect.stringMatching(/needs Node.*Pass the scope along/),
  });
  const held = container.calls('a');
  expect([held.firstSync(() => 1).value, (await held.first(async () => 2)).value]).toEqual([1, 2]);
});
