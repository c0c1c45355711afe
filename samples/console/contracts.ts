import { contract } from 'plugwell/decorators';

export interface Row {
  readonly item: string;
  readonly count: number;
}

export interface Exporter {
  render(rows: readonly Row[]): string;
}
export const Exporter = contract<Exporter>('reports.Exporter', { version: '1.0.0', members: ['render'] });

export interface Logger {
  info(message: string): void;
}
export const Logger = contract<Logger>('reports.Logger');
