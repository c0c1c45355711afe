import { randomUUID } from 'node:crypto';
import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import { Command, type Outcome } from '../../contracts.js';

const plus = 'M12 5v14M5 12h14';

@Plug(Command, { id: 'new', order: 1, metadata: { icon: plus, needs: 'branch' } })
@PlugDisplayName('New')
@PlugDescription('Starts a record in this branch')
export class New implements Command {
  run(): Outcome {
    return { draft: { id: randomUUID(), values: {} } };
  }
}
