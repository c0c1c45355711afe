import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import { Command, type Outcome } from '../../contracts.js';

const arrow = 'M9 5 4 10l5 5M4 10h11a5 5 0 0 1 0 10h-3';

@Plug(Command, { id: 'revert', order: 3, metadata: { icon: arrow, needs: 'edits' } })
@PlugDisplayName('Revert')
@PlugDescription('Drops the edits that are not saved')
export class Revert implements Command {
  run(): Outcome {
    return { dropEdits: true, message: 'Edits dropped' };
  }
}
