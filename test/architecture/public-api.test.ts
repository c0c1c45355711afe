import { readFileSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { checkout } from '../support/project.js';

const read = (file) => readFileSync(path.join(checkout, file), 'utf8');
const entries = Object.entries(JSON.parse(read('package.json')).exports)
  .filter(([, { types }]) => types)
  .map(([subpath, { types }]) => ({
    name: path.posix.join('plugwell', subpath),
    file: path.join(checkout, types.default),
  }));

const program = ts.createProgram(
  entries.map(({ file }) => file),
  { module: ts.ModuleKind.NodeNext, types: [] },
);
const checker = program.getTypeChecker();
const followed = (symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const exportsOf = ({ file }) =>
  checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
    .toSorted((a, b) => (a.name < b.name ? -1 : 1));

/** The statements that declare these symbols, and those that declare all of ours that they mention. */
function declarationsFrom(symbols) {
  const statements = new Set();
  const add = (symbol) => {
    for (const each of followed(symbol).declarations ?? []) {
      const statement = ts.isVariableDeclaration(each) ? each.parent.parent : each;
      const isOurs = each.getSourceFile().fileName.startsWith(path.join(checkout, 'dist'));
      if (isOurs && statement.parent && ts.isSourceFile(statement.parent)) statements.add(statement);
    }
  };
  const visit = (node) => {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol) add(symbol);
    ts.forEachChild(node, visit);
  };
  symbols.forEach(add);
  for (const statement of statements) visit(statement);
  const printer = ts.createPrinter({ removeComments: true });
  const nameOf = (text) => /^(?:\w+ )*?(?:class|const|function|interface|type) (\w+)/.exec(text)[1];
  return [...statements]
    .map((each) => printer.printNode(ts.EmitHint.Unspecified, each, each.getSourceFile()))
    .map((text) => text.replace(/^(export )?(declare )?/, ''))
    .toSorted((a, b) => nameOf(a).localeCompare(nameOf(b), 'en'));
}

// A released program must keep working, so a change here may only add. Accept one with `npx vitest run -u`.
test('the public API is as it was reviewed', async () => {
  const names = entries.map(
    (entry) =>
      `${entry.name}:\n${exportsOf(entry)
        .map(({ name }) => `  ${name}\n`)
        .join('')}`,
  );
  const text = [...names, ...declarationsFrom(entries.flatMap(exportsOf))].join('\n');
  expect(text).not.toMatch(/\bany\b/);
  await expect(`${text}\n`).toMatchFileSnapshot('public-api.txt');
});

test.for(entries)(
  '$name exports at run time what its types promise, and docs/api.md names it all',
  async (entry) => {
    const values = exportsOf(entry).filter((each) => followed(each).flags & ts.SymbolFlags.Value);
    expect(Object.keys(await import(entry.name)).toSorted()).toEqual(values.map(({ name }) => name));
    const page = read('docs/api.md');
    expect(
      exportsOf(entry)
        .map(({ name }) => name)
        .filter((name) => !new RegExp(`\`@?${name}\\b`).test(page)),
    ).toEqual([]);
  },
);
