import { Plug, PlugDescription, PlugDisplayName } from 'plugwell';
import { Clock, Exporter, Separator } from '../contracts.js';

export default class Csv {
  constructor(clock, separator) {
    this.text = `csv${separator}${clock.now}`;
  }
  render() {
    return this.text;
  }
}
Plug(Exporter, { version: '2.1.0', order: -1, inject: [Clock, Separator], metadata: { extension: 'csv' } })(
  Csv,
);
PlugDisplayName('CSV')(Csv);
PlugDescription('One line a row')(Csv);
