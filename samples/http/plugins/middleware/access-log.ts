import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import { Middleware, type Exchange } from '../../contracts.js';
import { RequestLog } from '../request-log.js';

@Plug(Middleware, { order: -10, lifetime: 'scoped', inject: [RequestLog] })
@PlugDisplayName('Access log')
@PlugDescription('Records how each request ended')
export class AccessLog implements Middleware {
  constructor(private readonly log: RequestLog) {}

  async around({ response }: Exchange, next: () => Promise<void>): Promise<void> {
    try {
      await next();
      this.log.add(`answered ${response.statusCode}`);
    } catch (error) {
      this.log.add('failed');
      throw error;
    }
  }
}
