import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import { Command, type Branch, type Entry, type Outcome } from '../../contracts.js';

const bin = 'M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5';

@Plug(Command, {
  id: 'delete',
  order: 4,
  metadata: { icon: bin, needs: 'record', confirm: 'Delete this record for good?' },
})
@PlugDisplayName('Delete')
@PlugDescription('Takes this record off the books')
export class Delete implements Command {
  run(branch: Branch, entry: Entry): Outcome {
    branch.records.remove(entry.id);
    return { dropEdits: true, message: 'Deleted' };
  }
}
