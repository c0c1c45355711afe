import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { build } from 'esbuild';
import express, { type ErrorRequestHandler, type RequestHandler, type Router } from 'express';
import { messageOf, Refusal } from './refusal.js';
import { say } from './say.js';

/** Serves `root`/page and `api` on loopback, and resolves when the process is asked to stop. */
export async function serve(root: string, api: Router, usualPort: number): Promise<void> {
  const port = Number(process.env.PORT ?? usualPort);
  const server = express()
    .disable('x-powered-by')
    .use(guard)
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

/** Any site that the user visits can send a request to loopback, or point its own name there. */
const guard: RequestHandler = ({ headers: { host, origin }, socket }, response, next) => {
  response.set({
    'Content-Security-Policy':
      "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    'Cross-Origin-Resource-Policy': 'same-origin',
    'X-Content-Type-Options': 'nosniff',
    'Cache-Control': 'no-store',
  });
  const ours = ['127.0.0.1', 'localhost'].map((name) => new URL(`http://${name}:${socket.localPort}`));
  if (!ours.some((url) => host === url.host && (origin === undefined || origin === url.origin))) {
    throw new Refusal(403, `This server answers only its own page. Open ${ours[0]}`);
  }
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
