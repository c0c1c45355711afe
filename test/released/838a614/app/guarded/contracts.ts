import { contract, type Token } from 'plugwell/decorators';

enum Quality {
  Draft,
  Final,
}

class Row<T> {
  cells: T[] = [];
}

interface Exporter {
  render(rows: Row<string>[], quality?: Quality): Promise<Uint8Array>;
  needs?: Token;
}

export const Clock = contract<() => Date>('reports.Clock');
export const Exporter = contract<Exporter, { extension: string }>('reports.Exporter', {
  version: '1.2.0',
  members: ['render'],
  formerly: ['reports.Writer'],
});
