import { expect, it, vi } from 'vitest';
import { Reporter } from '../../src/container/reporter.js';
import { boom, discover, later, logging, never, plug, start, thrownBy } from './in-process.js';

const fault = (message, more = {}) => ({ code: 'START_FAILED', severity: 'error', message, ...more });
const messagesOf = (diagnostics) => diagnostics.map((each) => each.message);

it('keeps the latest diagnostic of each kind for each plug or file, and tells a listener of every one', () => {
  const [heard, warn] = [[], vi.fn()];
  const reporter = new Reporter((each) => heard.push(each), warn);
  const all = [
    fault('old', { id: 'a' }),
    fault('new', { id: 'a' }),
    fault('other code', { id: 'a', code: 'TIMEOUT' }),
    fault('other plug', { id: 'b' }),
    fault('one file', { file: 'x.js' }),
    fault('other file', { file: 'y.js' }),
  ];
  for (const each of all) reporter.report(each);
  expect([heard, reporter.diagnostics, warn.mock.calls]).toEqual([all, all.slice(1), []]);
});

it('warns once of each kind of fault when nobody listens, and never of what only informs', () => {
  const warned = [];
  const reporter = new Reporter(undefined, (each) => warned.push(each));
  reporter.plan([fault('planned')]);
  for (const each of [fault('first'), fault('again'), fault('note', { id: 'a', severity: 'info' })])
    reporter.report(each);
  expect(messagesOf(warned)).toEqual(['planned', 'first']);
});

it('tells only what is new in a plan, drops what is withdrawn, and announces each change', () => {
  const [heard, seen] = [[], []];
  const reporter = new Reporter((each) => heard.push(each), boom);
  reporter.onChange = () => seen.push(messagesOf(reporter.diagnostics).join());
  reporter.plan([fault('a'), fault('b')]);
  reporter.plan([fault('b'), fault('c')]);
  for (const id of ['d', 'e']) reporter.report(fault(id, { id }));
  reporter.withdraw(({ id }) => id === 'd');
  expect(messagesOf(heard)).toEqual([...'abcde']);
  expect(seen).toEqual(['a,b', 'b,c', 'b,c,d', 'b,c,d,e', 'b,c,e']);
});

it('says which start or stop failed, and what to do', async () => {
  const stopping = (id, onStop) => plug(id, {}, logging([], id, { onStop }));
  const container = await start(
    [
      plug(
        'a',
        {},
        class {
          onStart = never;
        },
      ),
      stopping('b', never),
      stopping('c', boom),
    ],
    { timeout: 5 },
  );
  await container.dispose();
  expect(messagesOf(container.diagnostics)).toEqual([
    '"a" was left out: it had not started after 5 ms.\n  Move slow work out of its start, or raise the option "timeout".',
    '"c" failed to stop: boom.\n  Fix its stop: what it holds may still be open.',
    '"b" had not stopped after 5 ms, and the others went on stopping.\n  Fix its stop, or raise the option "timeout".',
  ]);
  expect(thrownBy(() => container.resolve('b')).message).toBe(
    'This container is disposed. Finish all use of it before calling dispose().',
  );
});

it('says how to call a getter that closes a cycle', async () => {
  class Eager {
    constructor(get) {
      get();
    }
  }
  const container = await start([
    plug('a', { inject: [later(() => 'b')] }, Eager),
    plug('b', { inject: ['a'] }),
  ]);
  thrownBy(() => container.resolve('a'));
  expect(container.diagnostics.find(({ id }) => id === 'b').cause).toMatchObject({
    code: 'CYCLE',
    message: expect.stringContaining('In a cycle, call the getter from later() in a method'),
  });
});

it.each([
  [['a'], 'an error'],
  [['a', 'b'], '2 errors'],
])(
  'counts the errors of a strict start-up in which %j fail, and not what only informs',
  async (ids, count) => {
    const modules = [
      plug('off'),
      ...ids.map((id) =>
        plug(
          id,
          {},
          class {
            field = boom();
          },
        ),
      ),
    ];
    await expect(discover({ modules, disabled: ['off'], strict: true, onDiagnostic() {} })).rejects.toThrow(
      `Start-up found ${count}:`,
    );
  },
);
