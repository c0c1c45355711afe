/* oxlint-disable unicorn/no-thenable -- Such instances are what is tested. */
import { expect, it, onTestFinished, vi } from 'vitest';
import { all, factory, value, wrapped } from './in-process.js';
import { boom, holder, never, plug, start, thrownBy, turn } from './in-process.js';

const hostile = () => new Proxy({}, new Proxy({}, { get: () => boom }));
const revoked = () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  return proxy;
};
const awkward = {
  'a Proxy whose every trap throws': hostile,
  'a revoked Proxy': revoked,
  'an object with no prototype': () => Object.create(null),
  'a frozen object with hooks': () => Object.freeze({ onStart() {}, onStop() {} }),
  'an object whose "then" throws when read': () => Object.defineProperty({}, 'then', { get: boom }),
};
const kinds = Object.keys(awkward);

it.each(kinds)('hands out %s as it is, from a class, a factory or a value', async (kind) => {
  const made = awkward[kind]();
  class Odd {
    constructor() {
      return made;
    }
  }
  const container = await start(
    [plug('odd', { lifetime: 'transient' }, Odd), plug('user', { inject: [all('odd'), 'made', 'given'] })],
    {
      provide: [factory('made', () => made, { inject: ['odd'] }), value('given', made)],
    },
  );
  const seen = [1, 2, 3].map(() => container.resolve('odd'));
  seen.push(
    ...(await container.resolveAllAsync('odd')),
    ...container.resolve('user').given[0],
    ...container.resolve('user').given.slice(1),
  );
  seen.push(
    (await container.calls('odd').each((each) => each))[0].value,
    container.calls('odd').eachSync((each) => each)[0].value,
  );
  await container.dispose();
  expect(seen.map((each) => each === made)).toEqual(Array(9).fill(true));
  expect(container.heard).toEqual([]);
});

it.each([...kinds, 'undefined'])(
  'survives %s being thrown by a constructor, a hook or a call',
  async (kind) => {
    const fail = () => {
      throw awkward[kind]?.();
    };
    const container = await start([
      plug(
        'a',
        { as: 'any' },
        class {
          field = fail();
        },
      ),
      plug(
        'b',
        { as: 'any' },
        class {
          onStart = async () => fail();
        },
      ),
      plug(
        'c',
        { as: 'any' },
        class {
          onStop = fail;
        },
      ),
    ]);
    expect(container.resolveAll('any')).toHaveLength(1);
    await container.calls('c').each(fail);
    await container.dispose();
    expect(container.heard).toEqual([
      'START_FAILED b',
      'CONSTRUCT_FAILED a',
      'CALL_FAILED c',
      'STOP_FAILED c',
    ]);
  },
);

it('takes a hook whose getter throws for a hook that fails', async () => {
  const container = await start([
    plug(
      'a',
      {},
      class {
        get onStart() {
          return boom();
        }
      },
    ),
    plug(
      'b',
      {},
      class {
        get onStop() {
          return boom();
        }
      },
    ),
  ]);
  container.resolve('b');
  await container.dispose();
  expect(container.heard).toEqual(['START_FAILED a', 'STOP_FAILED b']);
});

it('keeps an instance with a "then" out of every promise but that of resolveAsync, which it cannot hang', async () => {
  const then = vi.fn(never);
  const container = await start(
    [
      plug(
        'a',
        { lifetime: 'scoped' },
        class {
          then = then;
          async onStart() {}
        },
      ),
      plug('w', { inject: [wrapped('a')] }),
      plug(
        'b',
        {},
        class {
          then = (give) => give('adopted');
        },
      ),
    ],
    { timeout: 5, provide: [value('slow', new Promise((resolve) => setTimeout(resolve, 25, 'given')))] },
  );
  const slow = container.resolveAsync('slow');
  expect((await container.createScope().resolveAsync('a')).given[0].then).toBe(then);
  expect(then).not.toHaveBeenCalled();
  await container.remove('w');
  await expect(container.createScope().resolveAsync('a')).rejects.toMatchObject({
    code: 'TIMEOUT',
    message: expect.stringMatching(/^"a" has a method "then".*5 ms\.\n {2}Rename/),
  });
  expect([await container.resolveAsync('b'), await slow]).toEqual(['adopted', 'given']);
});

it('passes over only the plug for which "where" throws, and refuses a "where" that is async', async () => {
  const modules = [
    plug('a', { as: 'any' }, holder('a')),
    plug('b', { as: 'any', metadata: { tags: ['x'] } }),
  ];
  const where = ({ metadata }) => metadata.tags.includes('x');
  const [container, strict] = [await start(modules), await start(modules, { strict: true })];
  expect(container.resolve('any', { where }).id).toBe('b');
  expect(container.diagnostics).toMatchObject([
    {
      code: 'INVALID_OPTION',
      id: 'a',
      cause: expect.any(TypeError),
      message: expect.stringMatching(/^"a" was passed over.*\n {2}Fix the filter/),
    },
  ]);
  expect(thrownBy(() => strict.resolveAll('any', { where })).id).toBe('a');
  expect(thrownBy(() => container.resolveAll('any', { where: async () => boom() }))).toMatchObject({
    code: 'INVALID_OPTION',
    message: expect.stringContaining('returned a promise'),
  });
});

it.each([boom, async () => boom()])(
  'warns of an onDiagnostic that fails, as %s does',
  async (onDiagnostic) => {
    const warnings = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    onTestFinished(() => warnings.mockRestore());
    await start([plug('a', { inject: ['absent'] })], { onDiagnostic });
    await turn();
    expect(warnings.mock.calls).toMatchObject([
      [expect.stringMatching(/^onDiagnostic threw: boom\.\n {2}To stop/), { code: 'INVALID_OPTION' }],
    ]);
  },
);
