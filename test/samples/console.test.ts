import { expect, test } from 'vitest';
import { sample } from './sample.js';

const start = (files?) => sample('console', files).node(['--import', 'tsx', 'main.ts']);

test('the console sample lists its plugs by name and description, and runs them', async () => {
  expect(await start()).toEqual({
    code: 0,
    stderr: '',
    stdout: `Plugs
  CSV: One line a row, for spreadsheets
  JSON: An array of objects, for other programs

CSV
(writing 2 rows)
item,count
"Bolts, M6",120
Hinges,8

JSON
[{"item":"Bolts, M6","count":120},{"item":"Hinges","count":8}]
`,
  });
});

test('a file added to its plugin folder adds a plug, and a broken one costs only itself', async () => {
  const { code, stdout, stderr } = await start({
    'plugins/broken.ts': 'export class {',
    'plugins/total.ts': `
      import { PlugDescription, PlugDisplayName } from 'plugwell/decorators';
      @PlugDisplayName('Total') @PlugDescription('The sum of the counts')
      export class Total { render(rows) { return String(rows.reduce((sum, row) => sum + row.count, 0)); } }`,
  });
  expect(code).toBe(0);
  expect(stdout).toContain('for other programs\n  Total: The sum of the counts\n');
  expect(stdout).toContain('\nTotal\n128\n');
  expect(stderr).toContain('plugins/broken.ts');
});
