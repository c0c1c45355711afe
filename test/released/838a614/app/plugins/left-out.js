import { Plug } from 'plugwell/decorators';
import { Exporter } from '../contracts.js';

export class Report {
  render() {}
}
Plug(Exporter, { inject: ['database'] })(Report);

export class Retired {
  render() {}
}
Plug(Exporter, { id: 'retired' })(Retired);
