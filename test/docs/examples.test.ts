import { expect, test } from 'vitest';
import { pages, read } from './pages.js';
import { play } from './play.js';

// The examples of that page need other tools, so test/stacks/ runs them.
for (const page of pages.filter((each) => each !== 'docs/stacks.md'))
  test(`the examples in ${page} work as shown`, () => play(page, read(page)), 300_000);

const block = (language, ...lines) => ['```' + language, ...lines, '```', ''].join('\n');
const hello = block('js', '// main.js', "console.log('hello, world');");

test.each([
  ['shows the wrong output', hello + block('text', 'goodbye…'), /page:1: the output differs/],
  ['has a block with no file name', block('ts', 'const a = 1;'), /page:1: This block is no file/],
  [
    'has a file that never runs',
    block('js', '// a.js') + hello + block('text', 'hello…'),
    /no run uses a.js/,
  ],
  ['has a type error', block('ts', '// a.ts', 'export const f = (a) => a;') + block('text'), /TS7006/],
  ['has a command that fails', block('sh', 'node missing.js'), /exited with 1/],
  ['names a script that is not there', block('sh', 'npm run missing'), /no script "missing"/],
])('a page fails when it %s', async (_, markdown, message) => {
  await expect(play('page', markdown)).rejects.toThrow(message);
});
