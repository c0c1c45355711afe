import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import { Middleware, type Exchange } from '../../contracts.js';

@Plug(Middleware, { order: -20 })
@PlugDisplayName('Request id')
@PlugDescription('Tells the client the id under which its request is logged')
export class RequestId implements Middleware {
  async around({ id, response }: Exchange, next: () => Promise<void>): Promise<void> {
    response.set('X-Request-Id', id);
    await next();
  }
}
