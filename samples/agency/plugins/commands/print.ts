import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import { Command, type Outcome } from '../../contracts.js';

const printer = 'M7 9V4h10v5M7 17H4V9h16v8h-3M7 14h10v6H7z';

@Plug(Command, { id: 'print', order: 5, metadata: { icon: printer, needs: 'record', key: 'P' } })
@PlugDisplayName('Print')
@PlugDescription('Prints this record alone')
export class Print implements Command {
  run(): Outcome {
    return { print: true };
  }
}
