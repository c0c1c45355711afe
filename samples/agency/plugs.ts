import express, { type Router } from 'express';
import type { Change, Container } from 'plugwell';
import { z } from 'zod';
import { Refusal } from '../shared/refusal.js';

/** One row of the Plugs page. */
export interface PlugView {
  readonly id: string;
  readonly displayName: string;
  readonly description: string | undefined;
  readonly state: string;
  readonly reason?: string;
  readonly schema?: object;
  readonly settings?: unknown;
}

const SwitchShape = z.object({ id: z.string(), isEnabled: z.boolean() });
const SettingsShape = z.object({ id: z.string(), settings: z.unknown() });

/** Lists every plug, and switches and configures them. What is set here lasts until the server stops. */
export function plugsApi(container: Container): Router {
  const settings = new Map<string, unknown>();

  return express
    .Router()
    .use(express.json())
    .get('/', async (_request, response) => {
      const leftOut = container.leftOutPlugs().map(({ reason, ...plug }) => {
        return reason.code === 'DISABLED'
          ? { ...plug, state: 'disabled' }
          : { ...plug, state: 'left out', reason: reason.message };
      });
      const views = [...container.plugs(), ...leftOut].map(async (plug): Promise<PlugView> => {
        const reason = container.diagnostics.find(
          ({ id }) => id === plug.id && plug.state === 'failed',
        )?.message;
        return {
          reason,
          ...plug,
          schema: await container.settingsSchema(plug.id),
          settings: settings.get(plug.id),
        };
      });
      response.json(await Promise.all(views));
    })
    .post('/switch', async (request, response) => {
      const { id, isEnabled } = parsed(SwitchShape, request.body);
      await applied(isEnabled ? container.enable(id) : container.disable(id));
      response.json({});
    })
    .post('/settings', async (request, response) => {
      const wanted = parsed(SettingsShape, request.body);
      await applied(container.configure(wanted.id, wanted.settings));
      settings.set(wanted.id, wanted.settings);
      response.json({});
    });
}

export function parsed<T>(shape: z.ZodType<T>, body: unknown): T {
  const { data, error } = shape.safeParse(body);
  if (error) throw new Refusal(400, z.prettifyError(error));
  return data;
}

async function applied(change: Promise<Change>): Promise<void> {
  const { applied, diagnostics } = await change;
  if (!applied) throw new Refusal(422, diagnostics.map(({ message }) => message).join('\n'));
}
