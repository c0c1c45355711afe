import { Plug } from 'plugwell';
import { Exporter } from '../contracts.js';

export class Text {
  render() {
    return 'text';
  }
}
Plug(Exporter, { metadata: { accepts: /\.txt$/ } })(Text);
