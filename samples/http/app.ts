import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import express, { type ErrorRequestHandler } from 'express';
import { discover, factory, perScope, PlugContext } from 'plugwell';
import type { Container, DiscoverOptions, Provision } from 'plugwell';
import { refuseForeignRequests } from '../shared/loopback.js';
import { Exchange, Logger, Middleware, Route } from './contracts.js';
import { dispatch } from './dispatch.js';

export interface App {
  readonly url: string;
  readonly container: Container;
  /** Stops listening, lets the requests under way finish, then stops the plugs. */
  stop(): Promise<void>;
}

export interface Hosting {
  /** Any free port by default. */
  readonly port?: number;
  readonly log?: Logger;
}

/** Serves the plugs in `root`/plugins on loopback. `options` are laid over the app's own for `discover`. */
export async function startApp(
  root: string,
  options: DiscoverOptions = {},
  { port = 0, log = console }: Hosting = {},
): Promise<App> {
  const container = await discover({
    root,
    paths: ['plugins'],
    contracts: [Route, Middleware],
    // A service that lost a middleware must not start without it.
    strict: true,
    ...options,
    provide: [perScope(Exchange), loggers(log), ...(options.provide ?? [])],
  });

  // A handler can outlive its connection, so the server's own closing is not enough to wait for.
  const underWay = new Set<Promise<void>>();
  const server = express()
    .use(refuseForeignRequests, express.json())
    .use((request, response) => {
      // Node closes only the connections that are idle when it is asked to.
      response.once('close', () => server.listening || server.closeIdleConnections());
      const work = dispatch(container, request, response).finally(() => underWay.delete(work));
      underWay.add(work);
      return work;
    })
    .use(answerFailure(log))
    .listen(port, '127.0.0.1');

  try {
    await once(server, 'listening');
  } catch (error) {
    await container.dispose();
    throw error;
  }

  async function stop(): Promise<void> {
    await new Promise((closed) => server.close(closed));
    await Promise.allSettled(underWay);
    await container.dispose();
  }
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, container, stop };
}

/** A transient's context is that of the plug for which it is built. */
function loggers(log: Logger): Provision {
  const named = ({ displayName }: PlugContext): Logger => ({
    info: (message) => log.info(`[${displayName}] ${message}`),
    error: (cause) => log.error(new Error(`[${displayName}] failed`, { cause })),
  });
  return factory(Logger, named, { lifetime: 'transient', inject: [PlugContext] });
}

function answerFailure(log: Logger): ErrorRequestHandler {
  return (error, _request, response, _next) => {
    // Express marks the errors that are the client's doing, such as a body that is not JSON.
    if (error?.expose) return void response.status(error.status).json({ error: error.message });
    log.error(error);
    if (!response.headersSent) response.status(500).json({ error: 'The request failed.' });
    else if (!response.writableEnded) response.destroy();
  };
}
