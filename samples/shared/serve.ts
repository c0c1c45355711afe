import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { build } from 'esbuild';
import express, { type ErrorRequestHandler, type RequestHandler, type Router } from 'express';
import { refuseForeignRequests } from './loopback.js';
import { messageOf } from './refusal.js';
import { say } from './say.js';

/** Serves `root`/page and `api` on loopback, and resolves when the process is asked to stop. */
export async function serve(root: string, api: Router, usualPort: number): Promise<void> {
  const port = Number(process.env.PORT ?? usualPort);
  const server = express()
    .disable('x-powered-by')
    .use(securityHeaders, refuseForeignRequests)
    .use('/api', api)
    .use(await page(path.join(root, 'page')))
    .use(answerFailure)
    .listen(port, '127.0.0.1');

  try {
    await once(server, 'listening');
  } catch (error) {
    say(`Could not listen on port ${port}: ${messageOf(error)}. Set PORT to another.`);
    process.exitCode = 1;
    return;
  }
  const bound = server.address() as AddressInfo;
  say(`Listening on http://${bound.address}:${bound.port}`);

  await Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
  server.close().closeAllConnections();
}

const securityHeaders: RequestHandler = (_request, response, next) => {
  response.set({
    'Content-Security-Policy':
      "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    'Cross-Origin-Resource-Policy': 'same-origin',
    'X-Content-Type-Options': 'nosniff',
    'Cache-Control': 'no-store',
  });
  next();
};

/** Bundles the page's script and style in memory, so that a sample needs no build step. */
async function page(folder: string): Promise<Router> {
  const { outputFiles } = await build({
    entryPoints: ['main.tsx', 'style.css'],
    absWorkingDir: folder,
    outdir: 'bundle',
    bundle: true,
    format: 'esm',
    alias: { react: 'preact/compat' },
    write: false,
  });
  const router = express.Router();
  for (const file of outputFiles) {
    const name = path.basename(file.path);
    router.get(`/${name}`, (_request, response) => response.type(name).send(file.text));
  }
  return router.use(express.static(path.join(folder, 'public')));
}

const answerFailure: ErrorRequestHandler = (error, request, response, _next) => {
  if (!error?.expose) say(`${request.method} ${request.path} failed: ${messageOf(error)}`);
  response.status(error?.expose ? error.status : 500).json({ error: messageOf(error) });
};
