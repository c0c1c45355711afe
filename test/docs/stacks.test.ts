import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkout } from '../support/project.js';
import { read } from './pages.js';

const rows = /^\| stack .*\n.*\n((?:\|.*\n)+)/m
  .exec(read('docs/stacks.md'))[1]
  .trim()
  .split('\n')
  .map((line) => line.split('|').map((cell) => cell.trim()))
  .map(([, stack, versions]) => [stack.replace(/^\[(.*)\].*/, '$1'), versions.match(/\d+\.\d+\.\d+/g) ?? []]);

/** The text of the file that holds each top-level suite, by the suite's title. */
const suites = new Map(
  readdirSync(`${checkout}/test/stacks`)
    .filter((name) => name.endsWith('.stack.ts'))
    .map((name) => read(`test/stacks/${name}`))
    .flatMap((text) =>
      [...text.matchAll(/^describe(?:\.runIf\(.*\))?\('([^']+)'/gm)].map(([, title]) => [title, text]),
    ),
);

test('the table of stacks has one row for each stack that is tested', () => {
  expect(rows.map(([stack]) => stack).toSorted()).toEqual([...suites.keys()].toSorted());
});

test.each(rows)('the row for %s names versions that its test installs', (stack, versions) => {
  const pinned = `${suites.get(stack)}${read('test/stacks/install.ts')}`.match(/\d+\.\d+\.\d+/g);
  expect(versions).not.toEqual([]);
  expect(pinned).toEqual(expect.arrayContaining(versions));
});
