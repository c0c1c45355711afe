import { expect, test } from 'vitest';
import { awkward, boxes, breaking, harmless, shared } from './changes.js';
import { imports, verdictsOn } from './host.js';

const sources = [
  ...Object.entries(breaking).map(([id, [source]]) => [id, source]),
  ...Object.entries(harmless),
  ...Object.entries(awkward).flatMap(([id, [declarations, type]]) => [
    [id, `${declarations} interface C { a: ${type} }`],
    [`${id}, and more`, `${declarations} interface C { a: ${type}; «¦b?: 1» }`],
  ]),
];

const files = sources.map(([id, source], index) => {
  const types = source.includes('interface M ') ? 'C, M' : 'C';
  return [
    `case${index}.ts`,
    `${imports}${source}\ncontract<${types}>(${JSON.stringify(id)}, { version: '1.0.0' });`,
  ];
});

// One project holds every case, so that the compiler starts only twice.
let judged;
const verdictOn = async (id) =>
  (
    await (judged ??= verdictsOn(
      { ...shared, ...boxes, ...Object.fromEntries(files) },
      { packages: ['zod'] },
    ))
  )[id];

test.each(Object.keys(breaking))('fails on %s, and names the member', async (id) => {
  const { status, breaks } = await verdictOn(id);
  expect([status, breaks[0]?.member]).toEqual(['breaking', breaking[id][1]]);
});

test.each(Object.keys(harmless))('passes %s', async (id) => {
  const { status, breaks } = await verdictOn(id);
  expect([status, breaks]).toEqual([
    id === 'comments' || /^(private|the constructor)/.test(id) ? 'unchanged' : 'compatible',
    [],
  ]);
});

test.each(Object.keys(awkward))('passes a contract that uses %s', async (id) => {
  expect(await verdictOn(id)).toMatchObject({ status: 'unchanged' });
  expect(await verdictOn(`${id}, and more`)).toMatchObject({ status: 'compatible', breaks: [] });
});
