import { expect, it } from 'vitest';
import { columnBefore } from '../../src/loader/module-record.js';
import { toFunctionBody } from '../../src/loader/transform/function-body.js';

const recordOf = (text, file = 'a.js') => toFunctionBody(text, file, 'module').record;

it.each([
  'function f(a) { return a; }',
  'function f() { a; { var a; } }',
  '(function a() { a; });',
  '(class a { x = a; });',
  '{ a; function a() {} }',
  '{ a; class a {} }',
  'for (const a of []) a;',
  'for (let a; ; ) a;',
  'try {} catch ({ b: [a] }) { a; }',
  'switch (0) { case 0: a; default: let a; }',
  '(...a) => a;',
  'class B { static { var a; a; } a() {} a = 1; }',
  'a: for (;;) break a;',
  'b.a, { a: 1 }, b?.a;',
])('takes no name in `%s` for the import', (code) => {
  expect(recordOf(`import { a } from 'x'; ${code}`, 'a.ts').requests[0].names).toEqual([]);
});

it.each([
  'function f(b = a) { var a; }',
  'switch (a) { default: let a; }',
  'class B extends a { static { var a; } }',
  'class B { [a] = 1; }',
  'const { [a]: b } = {};',
  '({ a });',
  '`${a}`;',
  'b?.[a];',
  '\\u0061;',
  '{ let a; } a;',
  '(function a() {}), a;',
])('finds the import in `%s`', (code) => {
  expect(recordOf(`import { a } from 'x'; ${code}`, 'a.ts').requests[0].names).toEqual(['a']);
});

it.each([
  ['await 0', true],
  ['for await (const a of []);', true],
  ['({ [await 0]() {} })', true],
  ['async () => await 0', false],
  ['"await 0" // await 0', false],
])('tells whether `%s` awaits at the top level', (code, awaits) => {
  expect(recordOf(code).hasTopLevelAwait).toBe(awaits);
});

it.each([
  ['module.exports = "export default 1"; // import a from "a"', 'commonjs'],
  ['import("a"); return;', 'commonjs'],
  ['export {}', 'module'],
  ['import.meta.url', 'module'],
  ['await 0', 'module'],
  ['const require = 1', 'module'],
])('takes `%s` in a package with no type for %s', (code, format) => {
  expect(toFunctionBody(code, 'a.js', 'detect').record.format).toBe(format);
});

it.each([
  ['let a;\nlet a;', '2:5'],
  ['import a from "a";\n  function a() {}', '2:12'],
  ['export {};\n\nreturn;', '3:1'],
  ['export {};\nwith (a) {}', '2:6'],
])('gives the place of the early error in %j', (code, position) => {
  expect(() => toFunctionBody(code, 'a.js', 'detect')).toThrow(expect.objectContaining({ position }));
});

it('keeps every line, and can tell each column', () => {
  const text = `#!/bin/env node\r\nimport {\n a,\u2028 b } from 'x'; export default a(b, MARK); MARK;\n\ta\`\`, { b }, import.meta, import(MARK)`;
  const { code, shifts } = toFunctionBody(text, 'a.js', 'module');
  const marksIn = (source) =>
    source
      .split(/\r\n|[\n\u2028]/)
      .flatMap((line, index) => [...line.matchAll(/MARK/g)].map((each) => [index + 1, each.index + 1]));
  expect(marksIn(text)).toHaveLength(3);
  expect(marksIn(code).map(([line, column]) => [line, columnBefore(shifts, line, column)])).toEqual(
    marksIn(text),
  );
});
