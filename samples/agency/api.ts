import express, { type Router } from 'express';
import type { Container } from 'plugwell';
import { z } from 'zod';
import { Refusal } from '../shared/refusal.js';
import { Branch, Command } from './contracts.js';
import { EntryShape } from './file-store.js';
import { describeWorkspace } from './workspace.js';

const RunShape = z.object({ command: z.string(), branch: z.string(), entry: EntryShape });

export function api(container: Container): Router {
  const router = express.Router();

  router.get('/workspace', (_request, response) => response.json(describeWorkspace(container)));

  router.get('/changes', (_request, response) => {
    const tell = () => response.write('retry: 500\ndata: changed\n\n');
    response.type('text/event-stream');
    response.once('close', follow(container, tell));
    tell();
  });

  router.post('/run', express.json({ limit: '1mb' }), async (request, response) => {
    const { data, error } = RunShape.safeParse(request.body);
    if (error) throw new Refusal(400, z.prettifyError(error));

    const [command] = container.resolveAll(Command, { id: data.command });
    const [branch] = container.resolveAll(Branch, { id: data.branch });
    if (!command) throw new Refusal(404, `There is no working command "${data.command}".`);
    if (!branch) throw new Refusal(404, `There is no working branch "${data.branch}".`);
    response.json((await command.run(branch, data.entry)) ?? {});
  });

  return router;
}

/** Calls `tell` when the plugs or their diagnostics change. Returns the way to stop that. */
function follow(container: Container, tell: () => void): () => void {
  const diagnostics = () => container.diagnostics.map(({ message }) => message).join('\n');
  let told = diagnostics();

  // Deleting a broken file ends its diagnostic, but changes no plug, and so raises no event.
  const timer = setInterval(() => {
    if (told === diagnostics()) return;
    told = diagnostics();
    tell();
  }, 250);
  const stopListening = container.on('change', tell);

  return () => {
    clearInterval(timer);
    stopListening();
  };
}
