import { existsSync } from 'node:fs';
import path from 'node:path';
import express from 'express';
import { chromium } from 'playwright-core';
import { onTestFinished } from 'vitest';

const flags = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/**
 * Opens a page in the Chromium on PATH, until the test ends. `requests` gathers the path of each request, and
 * `problems` the page's uncaught errors and what it logs as errors or warnings.
 */
export async function openPage(options = {}) {
  const executablePath = process.env.PATH.split(path.delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => path.join(folder, name)))
    .find((file) => existsSync(file));
  if (!executablePath) throw new Error('The browser tests need chromium on PATH.');
  const browser = await chromium.launch({ executablePath, args: flags });
  onTestFinished(() => browser.close());

  const page = await browser.newPage(options);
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
