import { existsSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { checkout } from '../support/project.js';
import { pages, proseOf, read } from './pages.js';

function linksOf(page) {
  const prose = proseOf(read(page)).replace(/`[^`\n]*`/g, '');
  const targets = [...prose.matchAll(/\]\(([^\s)]+)|^\[[^\]]+\]: (\S+)/gm)].map(
    (match) => match[1] ?? match[2],
  );
  return targets
    .filter((target) => !/^[a-z]+:/.test(target))
    .map((target) => {
      const [file, anchor] = target.split('#');
      return { page, target, anchor, file: file ? path.posix.join(path.posix.dirname(page), file) : page };
    });
}

function anchorsOf(page) {
  return [...proseOf(read(page)).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
}

test('every link leads to a file, and to a heading if it names one', () => {
  const broken = pages
    .flatMap(linksOf)
    .filter(
      ({ file, anchor }) =>
        !existsSync(path.join(checkout, file)) || (anchor && !anchorsOf(file).includes(anchor)),
    );
  expect(broken.map(({ page, target }) => `${page}: ${target}`)).toEqual([]);
});

test('the README lists every page under docs/', () => {
  const listed = linksOf('README.md').map((link) => link.file);
  expect(pages.filter((page) => page !== 'README.md' && !listed.includes(page))).toEqual([]);
});
