import { randomUUID } from 'node:crypto';
import type { Request, Response } from 'express';
import { value, type Container } from 'plugwell';
import { Exchange, Middleware, Route } from './contracts.js';

/** Answers one request in a scope of its own, with the plugs that the container has at that moment. */
export async function dispatch(container: Container, request: Request, response: Response): Promise<void> {
  const exchange: Exchange = { id: randomUUID(), request, response };
  await using scope = container.createScope([value(Exchange, exchange)]);

  const method = request.method === 'HEAD' ? 'GET' : request.method;
  const layers = container.plugs(Middleware);
  const route = container
    .plugs(Route)
    .find(({ metadata }) => metadata.method === method && metadata.path === request.path);

  // Each is resolved by id: `resolveAll` would pass over one that fails, and it may be the one that guards.
  async function run(depth: number): Promise<void> {
    const layer = layers[depth];
    if (layer) {
      const middleware = await scope.resolveAsync(Middleware, { id: layer.id });
      await middleware.around(exchange, () => run(depth + 1));
    } else if (route) {
      const handler = await scope.resolveAsync(Route, { id: route.id });
      await handler(exchange);
    } else {
      response.status(404).json({ error: `No route answers ${request.method} ${request.path}.` });
    }
  }
  await scope.run(() => run(0));
}
