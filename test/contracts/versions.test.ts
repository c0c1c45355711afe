import { contract, Plug } from 'plugwell';
import { expect, test } from 'vitest';
import { start } from '../support/plugs.js';
import { imports, verdictsOn } from './host.js';

const breaks = [
  ['1.2.0', '1.2.0', 'breaking'],
  ['1.2.0', '1.9.0', 'breaking'],
  ['1.2.0', '2.0.0', 'announced'],
  ['1.2.0', '2.0.0-beta.1', 'announced'],
  ['0.3.1', '0.3.2', 'breaking'],
  ['0.3.1', '0.4.0', 'announced'],
  ['0.0.1', '0.0.2', 'announced'],
  ['1.2.0', undefined, 'breaking'],
  [undefined, '2.0.0', 'breaking'],
  [undefined, undefined, 'breaking'],
];

const calls = [
  ...breaks.map(
    ([old, now]) =>
      `contract<{ a: «1¦2» }>('${old} to ${now}', «${JSON.stringify({ version: old })}¦${JSON.stringify({ version: now })}»);`,
  ),
  "contract<{ a: «1¦2» }>('early minor', { version: '«1.0.0¦1.1.0-beta.1»' });",
  "contract('lowered', { version: '«1.2.0¦1.1.0»' });",
  "contract('raised', { version: '«1.2.0¦1.3.0»' });",
  "contract<unknown>('more members', { members: ['a'«¦, 'b'»] });",
  "contract<unknown>('fewer members', { members: ['a'«, 'b'¦»] });",
  "contract<unknown>('no members', { members: [«'a'¦»] });",
  "contract('forgetful', { formerly: [«'older'¦»] });",
  "contract(«'old name'¦'new name', { formerly: ['old name'] }»);",
  "contract<{ a: «1¦2» }>(«'old form'¦'new form', { formerly: ['old form'] }»);",
  "contract('«removed¦added»');",
  "contract<{ a(x: «1¦2», y: «1¦2»): void }>('twice');",
  "interface Row { id: «1¦2» } contract<{ a(): Row[]; b: Row }>('two ways');",
];

let judged;
const verdictOn = async (id) =>
  (await (judged ??= verdictsOn({ 'contracts.ts': imports + calls.join('\n') })))[id];

test.each(breaks)(
  'a break from version %s to %s is %s, as a host would have it',
  async (old, now, status) => {
    expect(await verdictOn(`${old} to ${now}`)).toMatchObject({ status, breaks: [{ member: 'a' }] });

    const [built, hosts] = [contract('c', { version: old }), contract('c', { version: now })];
    const container = await start({ modules: [{ Old: Plug(built)(class Old {}) }], contracts: [hosts] });
    expect(container.plugs(hosts)).toHaveLength(status === 'announced' ? 0 : 1);
  },
);

test.each([
  ['early minor', 'breaking'],
  ['lowered', 'breaking'],
  ['raised', 'compatible'],
  ['more members', 'breaking'],
  ['fewer members', 'compatible'],
  ['no members', 'breaking'],
  ['forgetful', 'breaking'],
  ['new name', 'compatible'],
  ['new form', 'breaking'],
  ['removed', 'breaking'],
  ['added', 'new'],
])('the contract "%s" is %s', async (id, status) => {
  expect(await verdictOn(id)).toMatchObject({ status });
});

test('tells of each change once, by the shortest way to it', async () => {
  expect((await verdictOn('twice')).breaks).toMatchObject([{ member: 'a(x)' }, { member: 'a(y)' }]);
  expect((await verdictOn('two ways')).breaks).toEqual([{ member: 'b.id', problem: 'changed from 1 to 2' }]);
});
