import { Service } from 'plugwell/decorators';
import { Exchange, Logger } from '../contracts.js';

/** Scoped: the plugs of one request share it, and it writes one line when that request's scope ends. */
@Service({ lifetime: 'scoped', inject: [Exchange, Logger] })
export class RequestLog {
  private readonly events: string[] = [];

  constructor(
    private readonly exchange: Exchange,
    private readonly log: Logger,
  ) {}

  add(event: string): void {
    this.events.push(event);
  }

  onStop(): void {
    const { id, request } = this.exchange;
    this.log.info(`${id} ${request.method} ${request.path}: ${this.events.join(', ')}`);
  }
}
