import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { shareBrowser } from '../support/browser.js';
import { hostileName, shows, visit } from './visit.js';

shareBrowser();

const history = (page) => page.getByRole('list', { name: 'History' }).getByRole('listitem');
const pictureAt = async (url) => Buffer.from(await (await fetch(`${url}/api/picture.png`)).arrayBuffer());
const red = (format) =>
  sharp({ create: { width: 8, height: 6, channels: 3, background: '#f00' } })
    .toFormat(format)
    .toBuffer();

const filter = (name, body, top = '') => `
  import { Plug, PlugDisplayName } from 'plugwell/decorators';
  import { Filter } from '../contracts.js';
  ${top}
  @Plug(Filter) @PlugDisplayName(${JSON.stringify(name)})
  export default class { async apply(png) { ${body} } }`;

const open = (page, name, buffer) =>
  page.locator('input[type=file]').setInputFiles({ name, buffer, mimeType: 'image/png' });

async function use(page, name) {
  await page.getByRole('button', { name: 'Tools' }).click();
  await page.getByRole('menuitem', { name }).click();
}

async function saved(page, link) {
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('link', { name: link }).click(),
  ]);
  const image = sharp(readFileSync(await download.path()));
  const pixels = await image.clone().removeAlpha().toColourspace('srgb').raw().toBuffer();
  return {
    name: download.suggestedFilename(),
    format: (await image.metadata()).format,
    pixel: [...pixels.subarray(0, 3)],
  };
}

test.each(['png', 'jpeg'])('opens a %s, filters it, undoes, and saves in both formats', async (format) => {
  const { page, problems } = await visit('pictures');
  await open(page, `red square.${format}`, await red(format));
  await page.getByText('8 × 6 pixels').waitFor();

  await use(page, 'Invert');
  await shows(history(page), ['Opened', 'Invert']);
  await use(page, 'Grey');
  await shows(history(page), ['Opened', 'Invert', 'Grey']);
  expect(new Set((await saved(page, 'Save PNG')).pixel).size).toBe(1);

  await page.getByRole('button', { name: 'Undo' }).click();
  await shows(history(page), ['Opened', 'Invert']);
  const pixel = [0, 255, 255].map((each) => expect.closeTo(each, -1));
  expect(await saved(page, 'Save PNG')).toEqual({ name: 'red square.png', format: 'png', pixel });
  expect(await saved(page, 'Save JPEG')).toEqual({ name: 'red square.jpeg', format: 'jpeg', pixel });
  expect(problems).toEqual([]);
});

test('the menu comes from the catalog, and a filter is imported on its first click', async () => {
  const tell = `import { isMainThread } from 'node:worker_threads'; if (isMainThread) console.log('In the host');`;
  const { page, url, printed, output } = await visit('pictures', {
    'filters/same.ts': filter('Same', 'return png;', tell),
  });
  await page.getByRole('button', { name: 'Tools' }).click();
  const names = ['Blur', 'Grey', 'Invert', 'Mirror', 'Same', 'Sepia', 'Vivid', 'Endless'];
  await shows(page.getByRole('menuitem').locator('b'), names);
  await page.keyboard.press('Escape');
  expect(output()).not.toContain('In the host');

  await use(page, 'Same');
  await printed('In the host');
  await shows(history(page), ['Opened', 'Same']);
  await page.getByRole('button', { name: 'Tools' }).click();
  await shows(page.getByRole('menuitem').filter({ hasNotText: 'not imported' }).locator('b'), [
    'Same',
    'Endless',
  ]);
  await page.keyboard.press('Escape');

  const pixels = async () =>
    sharp(await pictureAt(url))
      .raw()
      .toBuffer();
  for (const name of ['Blur', 'Mirror', 'Vivid', 'Sepia']) {
    const before = await pixels();
    await use(page, name);
    await shows(history(page).last(), [name]);
    expect((await pixels()).equals(before), name).toBe(false);
  }
});

test('the endless filter times out with a message each time, while the editor goes on', async () => {
  const { page } = await visit('pictures');
  for (const steps of [
    ['Opened', 'Grey'],
    ['Opened', 'Grey', 'Invert'],
  ]) {
    await use(page, 'Endless');
    await shows(page.getByRole('alert'), []);
    await use(page, steps.at(-1));
    await shows(history(page), steps);
    await shows(page.getByRole('alert'), [expect.stringContaining('"Endless" took too long')]);
  }
});

test('a file that is no picture, or a filter that fails, loses nothing', async () => {
  const { page, url } = await visit('pictures', {
    'filters/spoil.ts': filter('Spoil', 'return png.fill(0);'),
  });
  const before = await pictureAt(url);

  await open(page, 'notes.png', Buffer.from('Not a picture'));
  await shows(page.getByRole('alert'), [
    expect.stringMatching(/notes\.png could not be opened.*\nChoose a PNG/),
  ]);
  await use(page, 'Spoil');
  await shows(page.getByRole('alert'), [expect.stringContaining('"Spoil" failed')]);
  expect((await pictureAt(url)).equals(before)).toBe(true);
});

test('markup and escapes in a display name show as text', async () => {
  const { page, problems, output } = await visit('pictures', {
    'community/x.ts': filter(hostileName, 'return png;'),
  });
  await use(page, 'onerror');
  await shows(history(page), ['Opened', hostileName]);
  expect(problems).toEqual([]);
  expect(output()).toContain('alert(1)>\\u001b[2J');
  expect(output()).not.toContain('\x1b');
});
