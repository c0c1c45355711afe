import { Inject, Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import { Clock, Exporter } from '../contracts.js';

const Settings = { '~standard': { version: 1, validate: (value: unknown) => ({ value }) } } as const;

@Plug(Exporter, { id: 'csv', version: '2.1.0', order: -1, settings: Settings, inject: [Settings], metadata: { extension: 'csv' } })
@PlugDisplayName('CSV')
@PlugDescription('One line a row')
export class Csv {
  @Inject(Clock) clock!: { now: string };
  constructor(private readonly settings?: { separator: string }) {}
  render(row: string[]) {
    return [this.clock.now, ...row].join(this.settings?.separator ?? ',');
  }
}
