import { PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import type { Row } from '../contracts.js';

// It names no contract: having `render` makes it an Exporter.
@PlugDisplayName('JSON')
@PlugDescription('An array of objects, for other programs')
export class JsonExporter {
  render(rows: readonly Row[]): string {
    return JSON.stringify(rows);
  }
}
