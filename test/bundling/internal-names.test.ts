import { readFileSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { parse } from 'es-module-lexer';
import { expect, test } from 'vitest';
import { internalNames } from '../../build/internal-names.mjs';
import { checkout } from '../support/project.js';

const read = (file) => readFileSync(path.join(checkout, file), 'utf8');
const filesIn = (folder) => readdirSync(path.join(checkout, folder)).map((name) => `${folder}/${name}`);
const namesIn = (files, pattern) => files.flatMap((file) => read(file).match(pattern) ?? []);

const scripts = ['dist/browser.js', ...filesIn('dist/browser').filter((file) => file.endsWith('.js'))];
const member = /(?<=^ *(?:readonly )?)\w+(?=\??[:(<])/gm;

test.each([
  ['public', () => namesIn(['test/architecture/public-api.txt'], member)],
  ['stored in a catalog', () => namesIn(['src/catalog/stored.ts', 'src/catalog/entry.ts'], member)],
  ['shared with another copy', () => namesIn(filesIn('decorators'), /(?<=readonly )\w+(?=\??:)/g)],
  ['named in a string', () => namesIn(scripts, /(?<=")\w+(?=")/g)],
  [
    'read from a module that is imported on demand',
    () =>
      scripts
        .filter((file) => !file.includes('/chunk-'))
        .flatMap((file) => parse(read(file))[1].map((each) => each.name)),
  ],
])('the browser build shortens no name that is %s', (_, find) => {
  const found = new Set(find());
  expect(found.size).toBeGreaterThan(10);
  expect(internalNames.filter((name) => found.has(name))).toEqual([]);
});
