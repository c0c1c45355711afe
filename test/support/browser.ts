import express from 'express';
import { chromium } from 'playwright-core';
import { TestRunner, afterAll, inject, onTestFinished } from 'vitest';

const flags = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

let isShared = false;
let shared;

/** Lets the tests of the calling file share one browser. Each page still has its own storage. */
export function shareBrowser() {
  isShared = true;
  afterAll(async () => {
    const launched = shared;
    [isShared, shared] = [false, undefined];
    await (await launched)?.close();
  });
}

/** Ends the running test as skipped if this machine has no browser. */
export function skipWithoutBrowser() {
  if (!inject('browser')) TestRunner.getCurrentTest().context.skip('no browser');
}

function launch() {
  const { executablePath, env } = inject('browser');
  return chromium.launch({ executablePath, env: { ...process.env, ...env }, args: flags });
}

/**
 * Opens a page until the test ends, or skips the test. `requests` gathers the path of each request, and
 * `problems` the page's uncaught errors and what it logs as errors or warnings.
 */
export async function openPage(options = {}) {
  skipWithoutBrowser();
  const browser = await (isShared ? (shared ??= launch()) : launch());
  if (!isShared) onTestFinished(() => browser.close());

  const page = await browser.newPage(options);
  onTestFinished(() => page.close());
  const [requests, problems] = [[], []];
  page.on('request', (request) => requests.push(new URL(request.url()).pathname));
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (line) => ['error', 'warning'].includes(line.type()) && problems.push(line.text()));
  return { page, requests, problems };
}

/** Serves a folder on loopback until the test ends, with no inline script or eval allowed. Resolves to its URL. */
export async function serve(folder) {
  const app = express()
    .get('/favicon.ico', (_, response) => response.status(204).end())
    .use(
      express.static(folder, {
        setHeaders: (response) => response.set('Content-Security-Policy', "default-src 'self'"),
      }),
    );
  const server = await new Promise((resolve, reject) => {
    const started = app.listen(0, '127.0.0.1', (error) => (error ? reject(error) : resolve(started)));
  });
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  return `http://127.0.0.1:${server.address().port}`;
}
