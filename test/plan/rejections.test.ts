import { expect, test } from 'vitest';
import { entry, need, planOf, token } from './entries.js';

const job = (id, more) => entry(id, { contracts: ['Job'], ...more });
const session = entry('session', { lifetime: 'scoped' });

test.each([
  [
    'a missing dependency is reported before the plugs that fall with it',
    [entry('a', { needs: ['b'] }), entry('b', { needs: ['absent'] }), entry('c')],
    ['c'],
    ['MISSING_DEPENDENCY b', 'DEPENDENCY_REJECTED a'],
  ],
  [
    'an optional dependency or a collection survives the loss of its plug',
    [entry('a', { needs: [need('Job', 'optional'), need('Job', 'all')] }), job('b', { needs: ['absent'] })],
    ['a'],
    ['MISSING_DEPENDENCY b'],
  ],
  [
    'a cycle of required dependencies rejects every plug in it',
    [entry('a', { needs: ['b'] }), entry('b', { needs: ['a'] }), entry('c', { needs: ['a'] })],
    [],
    ['CYCLE a', 'CYCLE b', 'DEPENDENCY_REJECTED c'],
  ],
  [
    'a cycle through a collection rejects only the member',
    [entry('menu', { needs: [need('Job', 'all')] }), job('bad', { needs: ['menu'] }), job('good')],
    ['good', 'menu'],
    ['CYCLE bad'],
  ],
  [
    'a cycle that "before" closes rejects only the plug that says so',
    [entry('a', { needs: ['b'], before: ['b'] }), entry('b')],
    ['b'],
    ['CYCLE a'],
  ],
  [
    'a plug that asks for its own contract gets the other one',
    [job('a', { needs: ['Job'] }), job('b')],
    ['b', 'a'],
    [],
  ],
  ['with no other, it needs itself', [job('a', { needs: ['Job'] })], [], ['CYCLE a']],
  [
    'asking for one of two is ambiguous',
    [job('a'), job('b'), entry('c', { needs: ['Job'] })],
    ['a', 'b'],
    ['AMBIGUOUS c'],
  ],
  [
    'a singleton may not hold a scoped instance, even through a transient',
    [session, entry('via', { lifetime: 'transient', needs: ['session'] }), entry('a', { needs: ['via'] })],
    ['session', 'via'],
    ['CAPTIVE_DEPENDENCY a'],
  ],
  [
    '"requires" needs a valid range, the plug, and a version in the range',
    [
      entry('base', { version: '1.2.0' }),
      entry('fits', { requires: { base: '^1.1' } }),
      entry('x', { requires: { base: 'newest' } }),
      entry('y', { requires: { absent: '*' } }),
      entry('z', { requires: { base: '^2' } }),
    ],
    ['base', 'fits'],
    ['INVALID_OPTION x', 'MISSING_DEPENDENCY y', 'VERSION_MISMATCH z'],
  ],
  [
    'a plug must have the members of its contract',
    [entry('a', { contracts: [token('Job', { members: ['run', 'stop'] })], members: ['run'] })],
    [],
    ['CONTRACT_MISMATCH a'],
  ],
])('%s', (_, entries, started, reported) => {
  expect(planOf(entries)).toMatchObject({ started, reported });
});

test.each([
  ['the higher version', { version: '1.9.0' }, { version: '1.10.0' }, 'a.js'],
  ['the one with a version', {}, { version: '0.0.1' }, 'a.js'],
  ['the first path', {}, {}, 'b.js'],
])('of two plugs with one id, %s wins', (_, a, b, loser) => {
  const twin = (file, more) => entry('twin', { key: file, file, ...more });
  const { reported, messages } = planOf([twin('b.js', b), twin('a.js', a)]);
  expect([reported, messages[0].split(':')[0]]).toEqual([['DUPLICATE_ID twin'], loser]);
});

test.each([
  ['1.0.0', []],
  ['1.3.0', ['VERSION_MISMATCH a', 'VERSION_MISMATCH b']],
  ['0.9.0', ['VERSION_MISMATCH a', 'VERSION_MISMATCH b']],
])(
  'a host with a contract at 1.2.0 reports of its plugs and users built against %s: %j',
  (version, reported) => {
    const built = token('Job', { version });
    const entries = [
      entry('a', { contracts: [built] }),
      entry('b', { needs: [{ kind: 'all', token: built }] }),
    ];
    expect(planOf(entries, { contracts: [token('Job', { version: '1.2.0' })] }).reported).toEqual(reported);
  },
);

test("a service makes way for the host's provision or its own container, and a plug only for the provision", () => {
  const user = entry('user', { needs: ['Job'] });
  const fake = job('fake', { kind: 'provided' });
  for (const kind of ['service', 'plug'])
    expect(planOf([job('real', { kind }), fake, user])).toMatchObject({
      started: ['fake', 'user'],
      reported: ['REPLACED real'],
    });
  expect(planOf([job('real', { kind: 'service' }), job('plug'), user], { external: ['Job'] })).toMatchObject({
    started: ['plug', 'user'],
    reported: ['REPLACED real'],
  });
});

test('a disabled class makes way for its subclass', () => {
  const entries = [entry('base'), entry('sub', { bases: ['base'] }), entry('user', { needs: ['base'] })];
  expect(planOf(entries, { disabled: ['base'] })).toMatchObject({
    started: ['sub', 'user'],
    reported: ['DISABLED base'],
  });
});
