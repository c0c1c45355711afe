import { expect, test } from 'vitest';
import { faultsOf, idsOf, start } from '../support/plugs.js';
import { project } from '../support/project.js';

const conventions = [{ contract: 'Node', match: (type) => 'execute' in type.prototype }];
const node = (name) => `exports.${name} = class { execute() {} };`;

function installed(packages) {
  const files = Object.entries(packages).flatMap(([name, { files = {}, ...fields }]) =>
    Object.entries({ 'package.json': { name, version: '1.0.0', ...fields }, ...files }).map(
      ([file, text]) => [`node_modules/${name}/${file}`, text],
    ),
  );
  return project(Object.fromEntries(files)).root;
}

test('the key may hold a path, a list or a record, and a package without it keeps its usual entry', async () => {
  const root = installed({
    'x-list': {
      main: 'gone.js',
      acme: { nodes: ['a.js', './lib\\b'] },
      files: { 'a.js': node('A'), 'lib/b.js': node('B') },
    },
    'x-path': { acme: { nodes: 'c.js' }, files: { 'c.js': node('C'), 'index.js': node('Main') } },
    'x-record': { 'acme.nodes': { d: 'd.js' }, files: { 'd.js': node('D') } },
    'x-usual': { files: { 'index.js': node('E') } },
  });
  const container = await start({ root, packages: ['x-*'], packageKey: 'acme.nodes', conventions });
  expect(container.diagnostics).toEqual([]);
  expect(idsOf(container.plugs())).toEqual([
    'x-list/a#A',
    'x-list/lib/b#B',
    'x-path/c#C',
    'x-record/d#D',
    'x-usual#E',
  ]);
});

test('what the list names in vain is reported, and the rest of it loads', async () => {
  const root = installed({
    empty: { acme: [] },
    other: { files: { 'index.js': node('Outside') } },
    partly: { acme: ['gone.js', '../other/index.js', 7, 'a.js'], files: { 'a.js': node('A') } },
  });
  const container = await start({ root, packages: ['empty', 'partly'], packageKey: 'acme', conventions });
  expect(idsOf(container.plugs())).toEqual(['partly/a#A']);
  expect(faultsOf(container)).toEqual(['NO_MATCH node_modules/empty', 'IMPORT_FAILED node_modules/partly']);
  expect(container.diagnostics[1].message).toContain('"gone.js", "../other/index.js", 7');
});

test.each([false, true])(
  'a package that yields nothing gets a warning if named, and a note if matched (lazy: %s)',
  async (lazy) => {
    const root = installed({
      'x-named': { files: { 'index.js': '' } },
      'x-matched': { files: { 'index.js': 'exports.Unmarked = class {};' } },
      'x-broken': { files: { 'index.js': 'throw new Error("no");' } },
      'x-named-too': { files: { 'index.js': `exports.A = require('plugwell').Plug('a')(class {});` } },
    });
    const { diagnostics } = await start({
      root,
      packages: ['x-*', 'x-named', 'x-broken', 'x-named-too'],
      lazy,
    });
    expect(diagnostics.map(({ severity, code, file }) => `${severity} ${code} ${file}`).toSorted()).toEqual([
      'error IMPORT_FAILED node_modules/x-broken/index.js',
      'info NO_MATCH node_modules/x-matched',
      'warning NO_MATCH node_modules/x-named',
    ]);
  },
);
