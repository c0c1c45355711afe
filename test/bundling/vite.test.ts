import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { openPage, serve, shareBrowser } from '../support/browser.js';
import { checkout } from '../support/project.js';
import { builtApp } from './app.js';

shareBrowser();

/** Builds a page with a button for each exporter, and opens it. `fetched` tells whose code it has requested. */
async function openMenu(options, preamble = '') {
  const app = await builtApp({
    'index.html': '<!doctype html><output></output><script type="module" src="./main.ts"></script>',
    'main.ts': `import { discover } from 'plugwell'; import { Exporter } from './contracts.js'; ${preamble}
      discover(${options}).then((container) => {
        for (const { id, displayName } of container.plugs(Exporter)) {
          const button = Object.assign(document.createElement('button'), { id, textContent: displayName });
          button.onclick = async () => {
            document.querySelector('output').textContent = (await container.resolveAsync(Exporter, { id })).render();
          };
          document.body.append(button);
        }
      });`,
  });
  const vite = path.join(checkout, 'node_modules/vite/bin/vite.js');
  const env = { NODE_ENV: 'production', NO_COLOR: '1' };
  const built = await app.node([vite, 'build', '--logLevel', 'warn'], { env });
  // The catalog can import the home of a class token, which plugs import statically too.
  const stderr = built.stderr.replace(/.*INEFFECTIVE_DYNAMIC_IMPORT.*contracts\.ts is.*/, '').trim();
  expect({ ...built, stderr }).toEqual({ code: 0, stdout: '', stderr: '' });

  const { page, requests, problems } = await openPage();
  const response = await page.goto(await serve(app.at('dist')));
  await page.locator('button').first().waitFor();
  expect(response.headers()['content-security-policy']).toBe("default-src 'self'");
  return {
    page,
    problems,
    fetched: () =>
      requests
        .filter((each) => each.endsWith('.js'))
        .flatMap((each) => readFileSync(app.at('dist', each), 'utf8').match(/(?<=body of )\w+/g) ?? [])
        .toSorted(),
    async use(id) {
      await page.locator('output').evaluate((output) => output.replaceChildren());
      await page.locator(`[id="${id}"]`).click();
      return page.locator('output:not(:empty)').textContent();
    },
  };
}

test('draws a menu from a catalog, and fetches a plug and what it needs on first use', async () => {
  const preamble = `import catalog from './plugwell.catalog.js';`;
  const { page, problems, fetched, use } = await openMenu('{ catalog, lazy: true }', preamble);
  expect(await page.locator('button').allTextContents()).toEqual(['<b>CSV</b>', 'JsonExporter']);
  expect(fetched()).toEqual([]);
  expect(await use('plugins/json#JsonExporter')).toBe('body of json');
  expect(fetched()).toEqual(['json']);
  expect(await use('plugins/csv#Csv')).toBe('body of csv, body of left');
  expect(fetched()).toEqual(['csv', 'json', 'left']);
  expect(problems).toEqual([]);
});

test.each([false, true])('finds the plugs of import.meta.glob (eager: %s)', async (eager) => {
  const { page, problems, use } = await openMenu(
    `{ modules: import.meta.glob('./plugins/*.ts', { eager: ${eager} }) }`,
  );
  expect(await page.locator('button').first().textContent()).toBe('<b>CSV</b>');
  expect(await use('plugins/csv#Csv')).toBe('body of csv, body of left');
  expect(await use('plugins/json#JsonExporter')).toBe('body of json');
  expect(problems).toEqual([]);
});
