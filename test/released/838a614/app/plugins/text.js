import { Plug, PlugDisplayName } from 'plugwell/decorators';
import { Exporter } from '../contracts.js';

export default class Text {
  render(row) {
    return row.join(' ');
  }
}
Plug(Exporter, { requires: { csv: '^2.0.0' } })(PlugDisplayName('Text')(Text));
