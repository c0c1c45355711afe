/** A host's contracts and plugs, as the README writes them. `extension` ends each relative import. */
export const reportsApp = (extension = '.js') => ({
  'contracts.ts': `
    import { contract } from 'plugwell/decorators';
    export interface Exporter { render(row: string[]): string }
    export const Exporter = contract<Exporter>('reports.Exporter');`,
  'plugins/separator.ts': `
    import { Service } from 'plugwell/decorators';
    @Service()
    export class Separator { readonly text: string = ','; }`,
  'plugins/csv.ts': `
    import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
    import { Exporter } from '../contracts${extension}';
    import { Separator } from './separator${extension}';
    @Plug(Exporter, { id: 'csv', inject: [Separator] })
    @PlugDisplayName('CSV')
    @PlugDescription('One line a row')
    export class CsvExporter {
      readonly separator: Separator;
      constructor(separator: Separator) { this.separator = separator; }
      render(row: string[]): string { return row.join(this.separator.text); }
    }`,
});
