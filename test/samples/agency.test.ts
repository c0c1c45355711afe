import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { shareBrowser } from '../support/browser.js';
import { launch, patiently } from './sample.js';
import { hostileName, shows, visit } from './visit.js';

shareBrowser();

const branches = (page) => page.getByRole('treeitem', { level: 1 });
const choose = (page, name) => page.getByRole('treeitem', { name }).click();
const alerts = (page) => page.getByRole('alert');

async function command(page, name, status) {
  await page.getByRole('toolbar').getByRole('button', { name }).click();
  await shows(page.getByRole('status'), [status]);
}

test('the tree, the editor and the toolbar come from plugs', async () => {
  const { page, problems } = await visit('agency');
  await shows(branches(page), ['Performers', 'Venues']);
  expect(await branches(page).last().getAttribute('title')).toBe(
    'The stages that we book, and how many they hold',
  );
  await shows(page.getByRole('toolbar').getByRole('button'), ['New', 'Save', 'Revert', 'Delete', 'Print']);

  await choose(page, 'The Clockwork Penguins');
  expect(await page.getByLabel('Genre').inputValue()).toBe('Dance');
  await page.keyboard.press('End');
  await shows(page.getByRole('heading'), ['The Upside-Down Lighthouse']);
  expect(await page.getByLabel('Capacity').inputValue()).toBe('60');
  expect(problems).toEqual([]);
});

test('what is saved survives a restart, and what is not stays in the open page', async () => {
  const agency = await visit('agency');
  const { page } = agency;
  page.on('dialog', (dialog) => dialog.accept());
  await choose(page, 'The Odd Sock Opera');
  await command(page, 'Delete', 'Deleted');
  await page.getByRole('button', { name: 'New' }).click();
  await page.getByLabel('Name').fill('The Café Jellyfish');
  await command(page, 'Save', 'Saved');
  await page.getByLabel('Fee').fill('75');

  agency.child.kill('SIGKILL');
  await shows(alerts(page), [expect.stringContaining('The server does not answer')]);
  await launch(agency, new URL(agency.url).port);
  await shows(alerts(page), []);
  await command(page, 'Save', 'Saved');

  await page.reload();
  await choose(page, 'The Café Jellyfish');
  expect(await page.getByLabel('Fee').inputValue()).toBe('75');
  expect(await page.getByRole('treeitem', { name: 'Odd Sock' }).count()).toBe(0);
});

test("a value against the plug's rules is not saved, and Revert brings the old one back", async () => {
  const { page } = await visit('agency');
  await choose(page, 'The Teacup Theatre');
  await page.getByLabel('Seats').fill('121');
  await command(page, 'Save', 'Not saved: fix the marked fields');
  expect(await page.getByText('The house holds only 120.').isVisible()).toBe(true);
  await command(page, 'Revert', 'Edits dropped');
  expect(await page.getByLabel('Seats').inputValue()).toBe('90');
});

test('Print prints the record alone', async () => {
  const { page } = await visit('agency');
  await choose(page, 'The Clockwork Penguins');
  await page.evaluate(() => addEventListener('beforeprint', () => (document.title = 'Printing')));
  await page.getByRole('button', { name: 'Print' }).click();
  await patiently(async () => expect(await page.title()).toBe('Printing'));

  await page.emulateMedia({ media: 'print' });
  const paper = await page.locator('body').innerText();
  expect(paper).toMatch(/The Clockwork Penguins[^]*rewinding in the interval/);
  expect(paper).not.toMatch(/Venues|Revert/);
});

test('a dropped file adds its branch to the open page, and a broken one only a notice', async () => {
  const { page, at, write, remove } = await visit('agency');
  await choose(page, 'The Clockwork Penguins');
  await page.getByLabel('Fee').fill('1');

  write({ 'plugins/bookings.ts': readFileSync(at('extras/bookings.ts')) });
  await shows(branches(page), ['Performers', 'Venues', 'Bookings']);
  expect(await page.getByLabel('Fee').inputValue()).toBe('1');
  await choose(page, 'Midwinter Gala');
  expect(await page.getByLabel('Venue').inputValue()).toBe('The Teacup Theatre');

  write({ 'plugins/broken.ts': 'export class {' });
  await shows(alerts(page), [expect.stringContaining('plugins/broken.ts')]);
  remove('plugins/broken.ts');
  await shows(alerts(page), []);
  remove('plugins/bookings.ts');
  await shows(branches(page), ['Performers', 'Venues']);
});

test('a damaged data file costs its branch, and is left as it is', async () => {
  const { page, at } = await visit('agency', { 'data/venues.json': '{ "format": 1, "ent' });
  await shows(alerts(page), [expect.stringMatching(/venues\.json is damaged/)]);
  await shows(branches(page), ['Performers']);
  expect(readFileSync(at('data/venues.json'), 'utf8')).toBe('{ "format": 1, "ent');
});

test('markup and escapes in a display name show as text', async () => {
  const { page, problems, output } = await visit('agency', {
    'plugins/x.ts': `
      import { PlugDescription, PlugDisplayName } from 'plugwell/decorators';
      @PlugDisplayName(${JSON.stringify(hostileName)}) @PlugDescription('"><b>')
      export class X { records = { all: () => [] }; editor() { return []; } }`,
  });
  await shows(branches(page), ['Performers', hostileName, 'Venues']);
  await branches(page).nth(1).click();
  await shows(page.getByRole('heading'), [hostileName]);
  expect(await branches(page).nth(1).getAttribute('title')).toBe('"><b>');
  expect(problems).toEqual([]);
  expect(output()).toContain('alert(1)>\\u001b[2J');
  expect(output()).not.toContain('\x1b');
});

test('the Plugs page shows why a plug is left out, switches one off, and applies settings live', async () => {
  const { page, write, remove, problems } = await visit('agency');
  const row = (name) => page.getByRole('listitem', { name, exact: true });
  const state = (name) => row(name).locator('.state');
  const openPlugs = () => page.getByRole('button', { name: 'Plugs' }).click();
  await openPlugs();
  await shows(page.getByRole('heading', { level: 2 }), [
    'Delete',
    'New',
    'Performers',
    'Print',
    'Revert',
    'Save',
    'Venues',
  ]);
  expect(await row('Print').textContent()).toContain('Prints this record alone');

  // No accepted plug changes here, so only the diagnostics can bring the news.
  write({
    'plugins/post.ts': `import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
      @Plug([], { inject: ['mailer'] }) @PlugDisplayName('Post') @PlugDescription('<b>Mails</b> contracts')
      export class Post { constructor(mailer) {} }`,
  });
  await shows(state('Post'), ['left out']);
  expect(await row('Post').textContent()).toMatch(
    /<b>Mails<\/b> contracts.*it needs "mailer", which nothing provides/,
  );

  await page.getByRole('switch', { name: 'Enable Print' }).click();
  await shows(state('Print'), ['disabled']);
  await shows(page.getByRole('toolbar').getByRole('button'), ['New', 'Save', 'Revert', 'Delete']);

  const apply = async (value) => {
    await page.getByLabel('Largest house').fill(value);
    await row('Venues').getByRole('button', { name: 'Apply' }).click();
  };
  expect(await page.getByLabel('Largest house').inputValue()).toBe('5000');
  await row('Venues')
    .locator('form')
    .evaluate((form) => (form.noValidate = true));
  await apply('0');
  await shows(row('Venues').locator('.reason'), [expect.stringContaining('largestHouse')]);
  await apply('100');
  await shows(row('Venues').locator('output'), ['Applied']);

  await page.getByRole('switch', { name: 'Enable Print' }).click();
  remove('plugins/post.ts');
  await shows(state('Post'), []);
  await choose(page, 'The Teacup Theatre');
  await page.getByLabel('Seats').fill('80');
  await command(page, 'Save', 'Not saved: fix the marked fields');
  expect(await page.getByText('We book no house above 100.').isVisible()).toBe(true);
  await shows(page.getByRole('toolbar').getByRole('button'), ['New', 'Save', 'Revert', 'Delete', 'Print']);
  expect(problems).toEqual([expect.stringContaining('422')]);
});
