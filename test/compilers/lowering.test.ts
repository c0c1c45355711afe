import { discover } from 'plugwell';
import { expect, test } from 'vitest';
import { project } from '../support/project.js';

const legacy = { experimentalDecorators: true, emitDecoratorMetadata: true };
const head = `const mark = () => {}; const replace = (type) => class extends type { static isNew = true; };\n`;

/** Runs plugins/main.* and gives what it passed to `say`, then the message of each failure. */
async function run(files, compilerOptions) {
  const [main] = Object.keys(files);
  const app = project({
    ...files,
    [main]: head + files[main],
    ...(compilerOptions && { 'tsconfig.json': { compilerOptions } }),
  });
  const said = [];
  globalThis.say = (...values) => void said.push(...values);
  const onDiagnostic = ({ code, message }) => code === 'IMPORT_FAILED' && said.push(message);
  const ignore = Object.keys(files).slice(1);
  await discover({ root: app.root, paths: ['.'], ignore, reloadable: true, onDiagnostic });
  return said;
}

test.each([
  ['an address in a default value', `class A { constructor(a = 'a@example.com') {} @d m() {} }`, 'object'],
  ['a decorator in a comment', `class A { constructor(/* @d */ a) {} @d m() {} }`, 'object'],
  [
    'a decorated parameter after a bracket',
    `class A { constructor(a: () => void, @mark b) {} @d m() {} }`,
    'string',
  ],
  ["a method's decorated parameter", `class A { @d m(@mark b) {} }`, 'string'],
])('with no tsconfig.json, the tree tells the style of a file with %s', async (_, source, second) => {
  expect(await run({ 'main.ts': `const d = (_, second) => { say(typeof second); }; ${source}` })).toEqual([
    second,
  ]);
});

test.each([
  ['', undefined],
  ['static other = 1;', 'set'],
  ['static {}', 'set'],
])("a class's initializer runs where tsc runs it, beside %j", async (more, expected) => {
  const source = `const setting = (_, { addInitializer }) => addInitializer(function () { say('ran'); this.field = 'set'; });
    @setting class A { static field?: string; ${more} } say(A.field);`;
  expect(await run({ 'main.ts': source })).toEqual(['ran', expected]);
});

test('a decorated parameter under a tsconfig.json without the legacy style names the option', async () => {
  const [message] = await run({ 'main.ts': `class A {\n  constructor(@mark a) {}\n}` }, {});
  expect(message).toMatch(/^main\.ts:3:15: .*parameter\.\n {2}Set "experimentalDecorators"/);
});

test.each([
  [
    'a named default export',
    `@replace export default class A { static self() { return A; } }\nsay(A.self().isNew);`,
  ],
  ['an anonymous default export', `export default @((type) => { say(type.name === 'default'); }) class {}`],
  [
    'decorators after export',
    `export @replace class A<T> { is(): T { return A.isNew; } }\nsay(new A().is());`,
  ],
  ['a namespace', `namespace N { @replace export class A {} }\nsay(N.A.isNew);`],
  [
    'a merged namespace',
    `@replace export class A {}\nexport namespace A { export const b = A.isNew; }\nsay(A.b);`,
  ],
  [
    'private statics',
    `@replace class A { static #n = true; static n() { return #n in A && A.#n; } }\nsay(A.n());`,
  ],
  ['a class in a field', `class A { @mark b = @replace class {} }\nsay(new A().b.isNew);`],
  ['overloads', `class A { m(a: 1): true; @mark m(a) { return true; } }\nsay(new A().m(1));`],
  [
    'no semicolons',
    `const a = [true]\n@replace class A { b = a\n@mark c = this.b[0]\n@mark d\n}\nsay(new A().c)`,
  ],
  ['an awaited decorator', `@(await replace) class A {}\nsay(A.isNew);`],
  [
    'text that looks like code',
    `const a = \`é😀\${'}'}{\`; if (a) /[}']/.test(a);\n@replace class A { m() { return /}/; } }\nsay(A.isNew);`,
  ],
  [
    'line ends from Windows',
    `@replace\r\nexport\r\nclass\r\nA {\r\n@mark\r\nstatic\r\nb:\r\nboolean = true\r\n}\r\nsay(A.b);`,
  ],
])('standard decorators work with %s', async (_, source) => {
  expect(await run({ 'main.ts': source })).toEqual([true]);
});

test.each([
  ['main.cjs', `@mark class A { static one = 1; } exports.one = A.one; say(exports.one);`],
  ['main.js', `export class A { accessor one = 1; } say(new A().one);`],
  ['main.js', `import all from './tsconfig.json' assert { type: 'json' }; say(Object.keys(all).length);`],
  ['main.js', `{ using one = null; say(1); }`],
  ['main.tsx', `const h = () => 1; @mark class A { @mark b = <p>it's {1}</p>; } say(new A().b);`],
  ['main.ts', `import os = require('node:path'); say(os.sep.length);`],
  ['main.js', `class A { one; } say(Object.keys(new A()).length); // @ makes it read the tsconfig.json`],
])('%s runs: %s', async (file, source) => {
  expect(await run({ [file]: source }, { target: 'es2020', jsxFactory: 'h' })).toEqual([1]);
});

test('a legacy class finds the class that its decorator returned under its own name', async () => {
  const source = `@replace export default class A { static self() { return A; } } say(A.self().isNew, Object.getPrototypeOf(A).name);
    @mark export class B { static b = B.name; } export namespace B { export const c = B.b; } say(B.c);`;
  expect(await run({ 'main.ts': source }, legacy)).toEqual([true, 'A', 'B']);
});

test.each(['m', 'c'])('metadata does not import a file for its types, in a .%sts file', async (kind) => {
  const files = {
    [`main.${kind}ts`]: `import './base.${kind}js'; import { Impl } from './impl.${kind}js'; say(Impl.name);`,
    [`base.${kind}ts`]: `import { Port } from './impl.${kind}js'; import { Row } from './rows.js'; import { Db } from './db.js';
      const mark = (type) => { say(...Reflect.getMetadata('design:paramtypes', type).map((each) => each.name)); };
      @mark export class Base { constructor(port: Port, row: Row, db: Db) {} }`,
    [`impl.${kind}ts`]: `import { Base } from './base.${kind}js'; export interface Port {} export class Impl extends Base {}`,
    'rows.d.ts': `export interface Row {}`,
    'db.ts': `export class Db {}`,
  };
  expect(await run(files, legacy)).toEqual(['Object', 'Object', 'Db', 'Impl']);
});

test.each(['main.mts', 'main.cts'])(
  'a misspelt import that only metadata reads is an error, in %s',
  async (file) => {
    const source = `import { Db } from './missing.js'; @mark export class A { constructor(db: Db) {} }`;
    expect(await run({ [file]: source }, legacy)).toEqual([
      expect.stringContaining('Cannot find "./missing.js"'),
    ]);
  },
);

test('a failure in a decorator, and a syntax error after one, have their place in the source', async () => {
  expect(await run({ 'main.ts': `class A {\n  @mark a = 1; @(null.b()) c;\n}` })).toEqual([
    expect.stringMatching(/^main\.ts:3:23: /),
  ]);
  expect(await run({ 'main.ts': `@mark class A { m() { let a = ; } }` })).toEqual([
    expect.stringMatching(/^main\.ts:2:31: /),
  ]);
});
