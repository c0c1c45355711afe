import { readFileSync, readdirSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { checkout } from '../support/project.js';

const read = (file) => readFileSync(path.join(checkout, file), 'utf8');

/** What each source file imports: a package's name, or a file's path from the checkout. */
const imports = new Map(
  ['decorators', 'src']
    .flatMap((top) =>
      readdirSync(path.join(checkout, top), { recursive: true }).map((each) => `${top}/${each}`),
    )
    .filter((file) => file.endsWith('.ts'))
    .map((file) => [file, importsOf(file)]),
);

function importsOf(file) {
  const found = [];
  const note = ({ text }) => {
    const target = text.startsWith('.') ? path.posix.join(file, '..', text).replace(/\.js$/, '.ts') : text;
    found.push({ target, isPackage: !text.startsWith('.') });
  };
  (function visit(node) {
    if (node.moduleSpecifier) note(node.moduleSpecifier);
    else if (ts.isImportTypeNode(node)) note(node.argument.literal);
    else if (node.expression?.kind === ts.SyntaxKind.ImportKeyword && ts.isStringLiteral(node.arguments[0]))
      note(node.arguments[0]);
    ts.forEachChild(node, visit);
  })(ts.createSourceFile(file, read(file), ts.ScriptTarget.Latest));
  return found;
}

const folderOf = (file) => /^(decorators|src\/\w+|src)\//.exec(file)[0];
const namesIn = (cell) => [...cell.matchAll(/`([^`]+)`/g)].map(([, name]) => name);

/** The table of folders in docs/architecture.md is the rule. */
const rules = new Map(
  read('docs/architecture.md')
    .split('\n')
    .filter((line) => /^\| `(decorators|src)\//.test(line))
    .map((line) => line.split('|'))
    .map(([, folder, , folders, packages]) => [
      namesIn(folder)[0],
      { folders: namesIn(folders), packages: namesIn(packages) },
    ]),
);

test('each folder imports only what the table of folders allows', () => {
  expect([...new Set([...imports.keys()].map(folderOf))].toSorted()).toEqual([...rules.keys()].toSorted());
  const breaches = [...imports].flatMap(([file, found]) => {
    const { packages } = rules.get(folderOf(file));
    const folders = new Set([folderOf(file)]);
    for (const folder of folders) for (const each of rules.get(folder).folders) folders.add(each);
    const isAllowed = ({ target, isPackage }) =>
      isPackage
        ? packages.some((name) => target === name || target.startsWith(name === 'node:' ? name : `${name}/`))
        : folders.has(folderOf(target)) && folderOf(target) !== 'src/entries/';
    return found.filter((each) => !isAllowed(each)).map(({ target }) => `${file} imports ${target}`);
  });
  expect(breaches).toEqual([]);
});

test('no file imports itself by any way round, not even for its types', () => {
  const cycles = [];
  const done = new Set();
  const walk = (file, way) => {
    if (way.includes(file)) return void cycles.push([...way.slice(way.indexOf(file)), file].join(' → '));
    if (done.has(file)) return;
    for (const { target } of imports.get(file) ?? []) walk(target, [...way, file]);
    done.add(file);
  };
  for (const file of imports.keys()) walk(file, []);
  expect(cycles).toEqual([]);
});

test('every source file is reached from an entry point', () => {
  const reached = new Set(read('esbuild.config.mjs').match(/(?<=')(src|decorators)\/[\w/-]+\.ts/g));
  for (const file of reached) for (const { target } of imports.get(file) ?? []) reached.add(target);
  expect([...imports.keys()].filter((file) => !reached.has(file))).toEqual([]);
});

test('no folder leads back to itself in the table of folders', () => {
  const order = [...rules.keys()];
  const upwards = [...rules].flatMap(([folder, { folders }]) =>
    folders.filter((each) => order.indexOf(each) >= order.indexOf(folder)),
  );
  expect(upwards).toEqual([]);
});

test('every file that docs/architecture.md names is there', () => {
  const named = namesIn(read('docs/architecture.md')).filter((each) => /^src\/.*\.ts$/.test(each));
  expect(named.length).toBeGreaterThan(0);
  expect(named.filter((file) => !imports.has(file))).toEqual([]);
});
