import { expect, test } from 'vitest';
import { entry, need, planOf, token } from './entries.js';

const contract = (more) => token('contract:app.Job', { name: 'app.Job', ...more });
const ring = (count) =>
  Array.from({ length: count }, (_, at) => entry(`r${at}`, { needs: [`r${(at + 1) % count}`] }));
const chain = (count) =>
  Array.from({ length: count }, (_, at) =>
    entry(`t${at}`, { lifetime: 'transient', needs: at ? [`t${at - 1}`] : [] }),
  );
const useLater =
  'Inject later(() => TheToken) at one step of the cycle, or move the shared part into a service.';

test.each([
  ['DISABLED', [entry('a')], { disabled: ['a'] }, ['"a" was left out: it is disabled.']],
  [
    'REPLACED',
    [entry('a'), entry('fake', { kind: 'provided', contracts: ['a'] })],
    {},
    ['"a" was left out: the host provides what it implements.'],
  ],
  [
    'NO_MATCH',
    [],
    { disabled: ['x'] },
    [
      'The option "disabled" names "x", which is the id of no plug.',
      'Correct or remove it. plugs() lists the ids.',
    ],
  ],
  [
    'DUPLICATE_ID',
    [entry('a', { key: '2', file: 'b.ts' }), entry('a', { file: 'a.ts', displayName: 'First' })],
    {},
    [
      'b.ts: "a" was left out: its id "a" is taken by "First" in a.ts.',
      'Give one of them another id, or remove one. The higher version wins, then the first path.',
    ],
  ],
  [
    'VERSION_MISMATCH',
    [entry('a', { contracts: [contract({ version: '1.2.0' })] })],
    { contracts: [contract({ version: '2.0.0' })] },
    [
      '"a" was left out: it was built against app.Job 1.2.0, and the host has 2.0.0.',
      'Rebuild it against 2.0.0, or run it in a host whose version satisfies ^1.2.0.',
    ],
  ],
  [
    'CONTRACT_MISMATCH',
    [entry('a', { contracts: [contract({ members: ['run', 'name', 'stop'] })], fields: ['name'] })],
    {},
    [
      '"a" was left out: it lacks run, stop, which app.Job requires.',
      'Add these members to the class, or do not name that contract.',
    ],
  ],
  [
    'CONTRACT_MISMATCH',
    [entry('a', { contracts: [contract()], members: ['run'] })],
    { contracts: [contract({ members: ['run', 'stop'] })] },
    [
      '"a" was left out: it lacks stop, which app.Job requires.',
      'Add this member to the class, or do not name that contract.',
    ],
  ],
  [
    'MISSING_DEPENDENCY',
    [entry('a', { needs: [{ kind: 'one', token: contract() }] })],
    {},
    [
      '"a" was left out: it needs app.Job, which nothing provides.',
      'a → app.Job',
      'Add a class marked @Service(Job), or pass provide: [value(Job, ...)] to discover().',
    ],
  ],
  [
    'MISSING_DEPENDENCY',
    [entry('a', { needs: ['Db'] }), entry('b', { displayName: 'Db' })],
    {},
    [
      '"a" was left out: it needs Db, which nothing provides.',
      'a → Db',
      'A second Db was loaded, for "b", and is not the one that is asked for. Import both from one file and one copy of its package, or use a contract(), which is known by its id.',
    ],
  ],
  [
    'MISSING_DEPENDENCY',
    [entry('a', { requires: { b: '*' } })],
    {},
    [
      '"a" was left out: it requires the plug "b", which was not found.',
      'a → b',
      'Add that plug, or correct the id in "requires".',
    ],
  ],
  [
    'INVALID_OPTION',
    [entry('a', { requires: { b: 'new' } })],
    {},
    [
      '"a" was left out: its "requires" gives "b" the range "new", which is not a valid version range.',
      "Write a range as npm does, such as '^1.2.0', '>=1 <3' or '*'.",
    ],
  ],
  [
    'VERSION_MISMATCH',
    [entry('a', { requires: { b: '^2' } }), entry('b', { version: '1.0.0', file: 'b.ts' })],
    {},
    [
      '"a" was left out: it requires "b" ^2, and the one in b.ts is 1.0.0.',
      'Use a version in that range, or widen the range in "requires".',
    ],
  ],
  [
    'VERSION_MISMATCH',
    [entry('a', { requires: { b: '^2' } }), entry('b')],
    {},
    [
      '"a" was left out: it requires "b" ^2, and the one has no version.',
      'Use a version in that range, or widen the range in "requires".',
    ],
  ],
  [
    'CYCLE',
    ring(3),
    {},
    ['"r0" was left out: it needs itself, through a cycle.', 'r0 → r1 → r2 → r0', useLater],
  ],
  [
    'CYCLE',
    ring(300),
    {},
    ['"r0" was left out: it needs itself, through a cycle.', 'r0 → r1 → … → r0', useLater],
  ],
  [
    'CYCLE',
    [entry('a', { before: ['b'], needs: ['b'] }), entry('b')],
    {},
    [
      '"a" was left out: its "before" or "after" would put it ahead of itself.',
      'a → b → a',
      'Remove one "before" or "after" on this path.',
    ],
  ],
  [
    'CAPTIVE_DEPENDENCY',
    [
      entry('a', { needs: ['b'] }),
      entry('b', { lifetime: 'transient', needs: ['c'] }),
      entry('c', { lifetime: 'scoped' }),
    ],
    {},
    [
      `"a" was left out: it is a singleton, and would keep one scope's c for good.`,
      'a → b → c',
      "Give it lifetime: 'scoped', inject current(...), or pass the scoped value to its methods.",
    ],
  ],
  [
    'TOO_DEEP',
    chain(251),
    {},
    [
      '"t250" was left out: it heads a chain of more than 250 transients, which is the limit.',
      'Make one of them a singleton or scoped, or inject it through later().',
    ],
  ],
])('%s says where, what and how to fix it (%#)', (code, entries, options, lines) => {
  const [first] = planOf(entries, options).plan.diagnostics;
  expect([first.code, ...first.message.split('\n  ')]).toEqual([code, ...lines]);
});

test('a plug that does not fit the copy of a contract that is asked for is named in the answer', () => {
  const { plan } = planOf([
    entry('old', { contracts: [contract({ version: '1.0.0' })] }),
    entry('renamed', { contracts: [token('contract:app.Task', { version: '2.0.0' })] }),
    entry('broken', { contracts: [contract()], needs: ['absent'] }),
    entry('wrapper', { needs: [{ kind: 'wrapped', token: contract() }] }),
  ]);
  const { steps, wrappers, rejected, mismatches } = plan.select(
    contract({ version: '2.1.0', formerly: ['contract:app.Task'] }),
    'all',
  );
  expect([steps, wrappers].map((list) => list.map(({ entry }) => entry.id))).toEqual([
    ['renamed'],
    ['wrapper'],
  ]);
  expect(rejected.map(({ id }) => id)).toEqual(['broken']);
  expect([...mismatches].map(([{ id }, { code }]) => `${code} ${id}`)).toEqual(['VERSION_MISMATCH old']);
});

test('current may reach a scoped plug from a singleton, and needs it to be there', () => {
  const user = entry('user', { needs: [need('request', 'current')] });
  expect(planOf([user, entry('request', { lifetime: 'scoped' })]).wired('user')).toEqual(['request']);
  expect(planOf([user]).reported).toEqual(['MISSING_DEPENDENCY user']);
});
