import { expect, test } from 'vitest';
import { splitOptions } from '../../src/files/conditions.js';
import { hasToken, mentionsInText } from '../../src/loader/imports-of.js';

const found = (text, hasJsx) =>
  mentionsInText(text, hasJsx).mentions.map(({ how, specifier }) => `${how} ${specifier}`);

test.each([
  [
    `const a = require('a'), b = require ( "b" ), c = require(\`c\`);`,
    ['require a', 'require b', 'require c'],
  ],
  [`import x = require('a'); export import y = require('b');`, ['require a', 'require b']],
  [
    `module.require('a'); require /* why */ ('b'); \`\${require('c')}\``,
    ['require a', 'require b', 'require c'],
  ],
  [`import a from 'a'; export * from 'b'; await import('c');`, ['import a', 'import b', 'import c']],
  [`// require('a')\n/* import 'b' */ "require('c')"; /require('d')/; \`require('e')\``, []],
  [`schema.require('a'); my_require('b'); class A { require(name) {} }`, []],
  [`import type { A } from 'a'; import { b } from './require.js';`, ['import ./require.js']],
])('finds what is imported in %s', (text, expected) => {
  expect(found(text)).toEqual(expected);
  expect(mentionsInText(text).isComputed).toBe(false);
});

test.each(['require(name)', 'import(`./${name}.js`)', `require('./' + name)`])(
  'knows that %s names no one file',
  (text) => expect(mentionsInText(text)).toEqual({ mentions: [], isComputed: true }),
);

test('takes no text in JSX for code', () => {
  const text = `import a from 'a';
    export const b = <p title="import 'x'">Don't import "y" or require('z') {import('b')}</p>;
    const c = <br />, d = require('c');`;
  for (const hasJsx of [true, false])
    expect(found(text, hasJsx)).toEqual(['import a', 'import b', 'require c']);
});

test('finds the imports above a syntax error', () => {
  expect(found(`import a from 'a';\nimport b from 'b';\nconst c = { d: (;\n'\n`)).toEqual([
    'import a',
    'import b',
  ]);
});

test('tells a decorator from an at sign in a string, a comment or a regular expression', () => {
  const hasAt = (text) => hasToken(text, /@/g);
  expect(hasAt(`import '@a/b'; /** @param a */ f("me@example.com", /@/, \`@\${1}\`);`)).toBe(false);
  expect(
    [
      '@A class B {}',
      'export @A() class B {}',
      'class B { @A c() {} }',
      'class B { constructor(@A c) {} }',
    ].map(hasAt),
  ).not.toContain(false);
});

test('reads NODE_OPTIONS as Node does', () => {
  expect(splitOptions(String.raw` -C "a b"  --conditions="c\"d" --require=C:\e`)).toEqual([
    '-C',
    'a b',
    '--conditions=c"d',
    String.raw`--require=C:\e`,
  ]);
});
