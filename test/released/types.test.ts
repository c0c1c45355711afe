import { readFileSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { checkout, project } from '../support/project.js';
import { narrowings } from './narrowing.js';

const frozen = (file) => path.join(import.meta.dirname, '838a614/types', file);
const read = (file) => readFileSync(file, 'utf8');
const entries = JSON.parse(read(frozen('exports.json')));
const { exports } = JSON.parse(read(path.join(checkout, 'package.json')));
const typesOf = (entry) => path.join(checkout, exports[entry.replace('plugwell', '.')].types.default);

const options = {
  strict: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  lib: ['lib.es2022.d.ts', 'lib.esnext.disposable.d.ts'],
  types: ['node'],
  typeRoots: [path.join(checkout, 'node_modules/@types')],
};
const host = ts.createCompilerHost(options);
const parse = host.getSourceFile;
const parsed = new Map();
host.getSourceFile = (file, ...rest) => parsed.get(file) ?? parsed.set(file, parse(file, ...rest)).get(file);
const compile = (...files) => ts.createProgram([frozen('declarations.d.ts'), ...files], options, host);

/** What the exports `names` of `file` have lost since the release. */
function losses(program, file, names) {
  const checker = program.getTypeChecker();
  const exported = (from, name) => {
    const symbol = checker.tryGetMemberInModuleExports(
      name,
      checker.getSymbolAtLocation(program.getSourceFile(from)),
    );
    return symbol?.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  };
  const meanings = [
    [ts.SymbolFlags.Value, checker.getTypeOfSymbol, 'out'],
    [ts.SymbolFlags.Type, checker.getDeclaredTypeOfSymbol, 'either'],
  ];
  return names.flatMap((name) => {
    const [was, is] = [exported(frozen('declarations.d.ts'), name), exported(file, name)];
    return meanings
      .filter(([meaning]) => was.flags & meaning)
      .flatMap(([meaning, typeOf, flow]) =>
        is?.flags & meaning ? narrowings(checker, typeOf(was), typeOf(is), name, flow) : [`${name} is gone`],
      );
  });
}

const program = compile(frozen('host.ts'), ...Object.keys(entries).map(typesOf));

test.each(Object.entries(entries))('%s keeps every export, member, option and code', async (entry, names) => {
  expect(losses(program, typesOf(entry), names)).toEqual([]);
});

test('a host written against the released types compiles', () => {
  const problems = [frozen('host.ts'), frozen('declarations.d.ts')].flatMap((file) =>
    program.getSemanticDiagnostics(program.getSourceFile(file)),
  );
  expect(ts.formatDiagnostics(problems, host)).toBe('');
});

/** The losses of the released declarations after these replacements. */
function lossesAfter(...replacements) {
  let text = read(frozen('declarations.d.ts'));
  for (const [from, to] of replacements) {
    expect(text).toContain(from);
    text = text.replace(from, to);
  }
  const file = project({ 'changed.d.ts': text }).at('changed.d.ts');
  return losses(compile(file), file, [...new Set(Object.values(entries).flat())]);
}

test('the comparison notices what disappears or narrows', () => {
  const found = lossesAfter(
    ['function perScope', 'function eachScope'],
    ['readonly watch?: boolean;', ''],
    [" | 'TOO_DEEP'", ''],
    ['readonly cacheDir?: string | URL', 'readonly cacheDir?: string'],
    ['reload(id?: string)', 'reload(id: string)'],
    ['remove(id: string)', "remove(id: 'one')"],
    ['readonly applied: boolean', 'readonly applied?: boolean'],
    ['readonly scripts?: boolean;', 'readonly scripts?: boolean; readonly registry: string;'],
    ['restart(): Promise<void>;', ''],
    ['readonly exclusive?: boolean;', ''],
  );
  expect(found).toEqual(
    expect.arrayContaining([
      'perScope is gone',
      'discover(options).watch is gone',
      'ErrorCode lost "TOO_DEEP"',
      'discover(options).cacheDir lost URL',
      'discover().reload needs more arguments',
      'discover().remove(id) was string, and is "one"',
      'discover().add().applied may now be undefined',
      'install(options).registry is now required',
      'Domain.restart is gone',
      'PlugOptions.exclusive is gone',
    ]),
  );
});

test('the comparison allows additions, and changes inside opaque values', () => {
  const found = lossesAfter(
    ["'TOO_DEEP'", "'TOO_DEEP' | 'TOO_WIDE'"],
    [
      'readonly cacheDir?: string | URL',
      'readonly fresh?: boolean; readonly cacheDir?: string | URL | false',
    ],
    ['reload(id?: string)', 'pause(): void; reload(id?: string, force?: boolean)'],
    ['readonly contract: Token;', 'readonly contract?: Token;'],
    ['fork(): Adapter;', ''],
    ['readonly target: unknown;', 'readonly token: Token;'],
  );
  expect(found).toEqual([]);
});
