import { contract } from 'plugwell/decorators';

/** An item of the Tools menu: a PNG in, a PNG out. It returns a promise, so it can also run in a domain. */
export interface Filter {
  apply(png: Uint8Array): Promise<Uint8Array>;
}
export const Filter = contract<Filter>('pictures.Filter', { version: '1.0.0', members: ['apply'] });
