import path from 'node:path';
import express, { type Router } from 'express';
import { Refusal } from '../shared/refusal.js';
import type { Easel, Step } from './easel.js';
import { decode, encode, formats, sizeOf } from './formats.js';
import type { Tool, Tools } from './tools.js';

/** All that the page shows. */
export interface Studio {
  readonly name: string;
  readonly width: number;
  readonly height: number;
  readonly steps: readonly Omit<Step, 'png'>[];
  readonly tools: readonly Tool[];
  readonly notices: readonly string[];
}

export function api(easel: Easel, tools: Tools): Router {
  const router = express.Router();

  router.get('/studio', async (_request, response) => {
    const { name, earlier, current } = easel;
    const steps = [...earlier, current].map(({ id, label }) => ({ id, label }));
    const size = await sizeOf(current.png);
    response.json({ name, ...size, steps, tools: tools.list(), notices: tools.notices() } satisfies Studio);
  });

  for (const format of formats) {
    router.get(`/picture.${format}`, async (_request, response) => {
      response.attachment(`${path.parse(easel.name).name}.${format}`);
      response.send(await encode(easel.current.png, format));
    });
  }

  router.post('/open', express.raw({ limit: '100mb' }), async ({ query: { name }, body }, response) => {
    if (typeof name !== 'string' || !Buffer.isBuffer(body)) {
      throw new Refusal(400, 'Send the file as application/octet-stream, and its name as ?name=.');
    }
    easel.open(name, await decode(name, body));
    response.json({});
  });

  router.post('/apply', express.json(), async (request, response) => {
    const tool = tools.find(request.body?.id);
    await easel.change(tool.displayName, (png) => tools.apply(tool, png));
    response.json({});
  });

  router.post('/undo', (_request, response) => {
    easel.undo();
    response.json({});
  });

  return router;
}
