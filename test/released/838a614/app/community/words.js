import { Plug } from 'plugwell/decorators';
import { Exporter, Logger } from '../contracts.js';

export class Words {
  constructor(logger, locale) {
    Object.assign(this, { logger, locale });
  }
  async render(row) {
    if (row.length === 0) process.exit(3);
    await this.logger.log(`rendering in ${this.locale}`);
    return row.join('+');
  }
}
Plug(Exporter, { inject: [Logger, 'locale'] })(Words);
