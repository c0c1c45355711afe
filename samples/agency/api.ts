import express, { type Router } from 'express';
import type { Container } from 'plugwell';
import { z } from 'zod';
import { Refusal } from '../shared/refusal.js';
import { Branch, Command } from './contracts.js';
import { EntryShape } from './file-store.js';
import { parsed, plugsApi } from './plugs.js';
import { describeWorkspace } from './workspace.js';

const RunShape = z.object({ command: z.string(), branch: z.string(), entry: EntryShape });

export function api(container: Container): Router {
  const router = express.Router().use('/plugs', plugsApi(container));

  router.get('/workspace', (_request, response) => response.json(describeWorkspace(container)));

  router.get('/changes', (_request, response) => {
    const tell = () => response.write('retry: 500\ndata: changed\n\n');
    response.type('text/event-stream');
    response.once('close', container.on('change', tell)).once('close', container.on('diagnostics', tell));
    tell();
  });

  router.post('/run', express.json({ limit: '1mb' }), async (request, response) => {
    const data = parsed(RunShape, request.body);
    const [command] = container.resolveAll(Command, { id: data.command });
    const [branch] = container.resolveAll(Branch, { id: data.branch });
    if (!command) throw new Refusal(404, `There is no working command "${data.command}".`);
    if (!branch) throw new Refusal(404, `There is no working branch "${data.branch}".`);
    response.json((await command(branch, data.entry)) ?? {});
  });

  return router;
}
