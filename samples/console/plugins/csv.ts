import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import { Exporter, Logger, type Row } from '../contracts.js';

@Plug(Exporter, { inject: [Logger] })
@PlugDisplayName('CSV')
@PlugDescription('One line a row, for spreadsheets')
export class CsvExporter implements Exporter {
  constructor(private readonly log: Logger) {}

  render(rows: readonly Row[]): string {
    this.log.info(`writing ${rows.length} rows`);
    return ['item,count', ...rows.map(({ item, count }) => `${quoted(item)},${count}`)].join('\n');
  }
}

function quoted(text: string): string {
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
