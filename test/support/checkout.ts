import path from 'node:path';

/** The root of this repository. */
export const checkout = path.resolve(import.meta.dirname, '../..');
