import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { checkDepth } from '../../src/loader/compile/limits.js';
import { project } from '../support/project.js';

const nested = (open, inner, close, depth) => open.repeat(depth) + inner + close.repeat(depth);

/** Each form at a depth, with the depth that must still load. */
const forms = {
  'chain.ts': [(n) => `export const a = 1${' +\n1'.repeat(n)};`, 2400],
  'arrays.ts': [(n) => `export const a = ${nested('[', '', ']', n)};`, 480],
  'functions.ts': [(n) => nested('function f() {', '', '}', n), 400],
  'calls.ts': [(n) => `export const a = (b) => b${'\n.c()'.repeat(n)};`, 1200],
  'arrows.ts': [(n) => `export const a = ${'b => '.repeat(n)}1;`, 480],
  'branches.ts': [(n) => `${'if (0) Date();\nelse '.repeat(n)}{}`, 1000],
  'types.ts': [(n) => `export let a: ${nested('Map<1, ', '1', '>', n)};`, 480],
  'templates.ts': [(n) => `export const a = ${nested('`${', '1', '}`', n)};`, 480],
  'elements.tsx': [(n) => `export const a = () => ${nested('<b>, ', '', '</b>', n)};`, 400],
};

const host = `import { discover } from 'plugwell';
  const { diagnostics } = await discover({ paths: ['plugins'], ...JSON.parse(process.argv[2] ?? '{}'), onDiagnostic() {} });
  const failed = diagnostics.filter((each) => each.code === 'IMPORT_FAILED').map((each) => [each.file.slice(8), each.message]);
  console.log(JSON.stringify({ failed: Object.fromEntries(failed), megabytes: process.resourceUsage().maxRSS / 1024 }));`;

const filesAt = (depthOf) =>
  Object.fromEntries(
    Object.entries(forms).map(([file, [make, most]]) => [`plugins/${file}`, make(depthOf(most))]),
  );

test('a file that is too deep, too large or no file is refused in little memory, and the host goes on', async () => {
  const app = project({
    ...filesAt(() => 100_000),
    'plugins/large.ts': `export const a = [${'1,'.repeat(5 * 2 ** 20)}];`,
    'plugins/piped.ts': `import '../data.json';`,
    'tsconfig.json': {},
  });
  execFileSync('mkfifo', [app.at('data.json')]);
  const { failed, megabytes } = await app.host(host, {
    flags: ['--max-old-space-size=128'],
    timeout: 60_000,
  });
  for (const file of Object.keys(forms))
    expect(failed[file]).toMatch(/:\d+:\d+: .*500 nested brackets.*\n {2}Split it/);
  expect(failed['large.ts']).toContain('larger than the 8 MB');
  expect(failed['piped.ts']).toContain('data.json');
  expect(megabytes).toBeLessThan(250);
});

test('a file within the limits compiles, also on the smaller stack of a worker', async () => {
  const app = project({
    ...filesAt((most) => most),
    'host.mjs': host,
    'tsconfig.json': { compilerOptions: { jsx: 'react' } },
  });
  const { stdout, stderr } = await app.node(['host.mjs', '{ "lazy": true }']);
  expect(stderr).toBe('');
  expect(JSON.parse(stdout).failed).toEqual({});
});

test.each([
  ['statements without semicolons', 'a.ts', 'b.c(1)\nlet d = e < f\nif (g) h()\n'],
  ['declarations on one line', 'a.ts', 'function f(a: Map<1, 2>) {} '],
  ['fields of an interface', 'a.ts', "  'a': B[]\n"],
  ['rules in a list', 'a.ts', '(a) => a < 5,'],
  ['names in a union', 'a.ts', "| 'a'"],
  ['parts of a template', 'a.ts', '${a.b}, ', '`'],
  ['elements side by side', 'a.tsx', `<p id="a">It's {b.c}.</p><br />\n`],
  ['generic calls beside JSX', 'a.tsx', 'use<A>(b);\n'],
])('thousands of %s are not taken for depth', (_, file, part, quote = '') => {
  expect(() => checkDepth(file, quote + part.repeat(5000) + quote)).not.toThrow();
});
