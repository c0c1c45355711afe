import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { openPage } from '../support/browser.js';
import { project } from '../support/project.js';
import { plugwell } from './command.js';
import { crowd, hostileName, hostileNameShown, plug, reports } from './fixtures.js';

async function openGraph(app) {
  expect(await plugwell(app, 'graph', '--out', 'plugs.html')).toMatchObject({ code: 0 });
  const opened = await openPage({ viewport: { width: 1400, height: 850 } });
  await opened.page.goto(pathToFileURL(app.at('plugs.html')).href);
  const card = (name) =>
    opened.page.locator('.card', {
      has: opened.page.getByText(name, { exact: true }).and(opened.page.locator('.name')),
    });
  return { ...opened, card, names: () => opened.page.locator('.card .name').allTextContents() };
}

test('writes Mermaid and DOT, with causes, times and names as text', async () => {
  const app = project({
    'plugins/a.js': plug('<b>"A"</b> &lt; \\N\x1b', `Plug([], { inject: ['db', optional('b')] })`),
    'plugins/b.js': plug('fa:fa-car $$ \\n direction TB', `Plug('b')`),
  });
  const mermaid = (await plugwell(app, 'graph', 'plugins')).stdout.replace(/[\d.]+ ms/g, 'T');
  expect(mermaid.split('\n').slice(0, 6)).toEqual([
    'flowchart LR',
    '  n0["#60;b#62;#34;A#34;#60;#47;b#62;#32;#38;lt#59;#32;#92;N#92;u001b<br>left out#58;#32;MISSING_DEPENDENCY<br>T"]:::fault',
    '  n1["fa#58;#8288;fa-car #36;#8288;#36;#32;#92;#8288;n direction#32;TB<br>#34;b#34;<br>T"]',
    '  n2("#34;db#34;<br>missing"):::fault',
    '  n0 --> n2',
    '  n0 -.-> n1',
  ]);
  const dot = (await plugwell(app, 'graph', 'plugins', '--format', 'dot')).stdout;
  expect(dot).toContain(
    String.raw`n0 [label="<b>\"A\"</b> &amp;lt; \\N\\u001b\nleft out: MISSING_DEPENDENCY\n`,
  );
  expect(dot).toContain('n0 -> n2;\n  n0 -> n1 [style=dashed];');
});

test('imports files in turn to time them, and times out only those that hang', async () => {
  const waiting = (name) =>
    plug(
      name,
      'Plug()',
      `
    if (globalThis.busy) throw new Error('side by side');
    globalThis.busy = true; await new Promise((done) => setTimeout(done, 20)); globalThis.busy = false;`,
    );
  const hanging = [1, 2, 3, 4, 5, 6].map((each) => [`plugins/h${each}.js`, 'await new Promise(() => {});']);
  const app = project({
    'plugwell.config.json': { paths: ['plugins'], timeout: 2000 },
    'plugins/a.js': waiting('A'),
    'plugins/b.js': waiting('B'),
    ...Object.fromEntries(hanging),
    'plugins/z.js': plug('Z'),
  });
  const { plugs, imports, diagnostics } = JSON.parse((await plugwell(app, 'graph', '--json')).stdout);
  expect(plugs.map((each) => each.displayName)).toEqual(['A', 'B', 'Z']);
  expect(diagnostics.map((each) => `${each.code} ${each.file}`)).toEqual(
    hanging.map(([file]) => `TIMEOUT ${file}`),
  );
  expect(imports[0]).toEqual({ file: 'plugins/a.js', milliseconds: expect.toSatisfy((time) => time > 15) });
});

test('the page fetches nothing, marks causes, searches, and shows a hostile name as text', async () => {
  const app = reports({ 'plugins/odd.js': plug(hostileName) });
  const { page, requests, problems, card, names } = await openGraph(app);
  expect(await card('Store').textContent()).toMatch(/\d ms.*MISSING_DEPENDENCY.*needs Database/);
  expect(await card('plugins/broken.js').textContent()).toContain('no licence');
  expect(await page.locator('.arrow').count()).toBe(8);

  await card(hostileNameShown).click();
  expect(await page.locator('aside h2').textContent()).toBe(hostileNameShown);
  expect(await page.locator('img').count()).toBe(0);

  await page.getByRole('searchbox').fill('exporter');
  expect(await names()).toEqual(['Monthly', 'XML', 'CSV', 'HTML']);
  await card('Monthly').click();
  await page.getByRole('region', { name: 'Needs' }).getByRole('button', { name: 'Store' }).click();
  expect(await page.locator('aside .cause').textContent()).toContain('Store → Database');
  await page.getByRole('searchbox').clear();
  await page.getByLabel('Only left out').check();
  expect(await names()).toEqual(['Database', 'Store', 'plugins/broken.js', 'Monthly', 'XML']);
  expect([requests, problems]).toEqual([[app.at('plugs.html')], []]);
});

test('the page stays readable at 500 plugs', async () => {
  const app = crowd(500);
  const { page, problems, card, names } = await openGraph(app);
  expect(await names()).toHaveLength(501);
  const isCutOff = (all) => all.some((each) => each.scrollWidth > each.clientWidth);
  expect(await page.locator('main, .card .name').evaluateAll(isCutOff)).toBe(false);
  expect(await page.locator('.arrow').count()).toBe(0);
  await card('Task 210').click();
  expect(await page.locator('.arrow').count()).toBe(4);
  expect(await names()).toEqual(['Task 310', 'Task 387', 'Task 210', 'Task 110', 'Task 171']);
  await page.keyboard.press('Escape');
  expect(await names()).toHaveLength(501);

  await page.getByLabel('Slowest first').check();
  const times = (await page.locator('.card .time').allTextContents()).filter(Boolean).map(parseFloat);
  expect(times).toEqual(times.toSorted((a, b) => b - a));
  await page.getByRole('searchbox').fill('task-499');
  expect([await names(), problems]).toEqual([['Task 499'], []]);
  expect((await plugwell(app, 'graph')).stderr).toContain('Mermaid refuses a graph this big');
});
