import { expect, test } from 'vitest';
import { read } from './pages.js';

test('docs/errors.md gives a cause and a cure for every error code, and for no other', () => {
  const [union] = /type ErrorCode =[^;]*/.exec(read('decorators/plug-error.ts'));
  const codes = [...union.matchAll(/'(\w+)'/g)].map((match) => match[1]);
  const rows = [...read('docs/errors.md').matchAll(/^\| `([A-Z_]+)` +\| \S.* \| \S.* \|$/gm)];
  expect(codes).toContain('IMPORT_FAILED');
  expect(rows.map((match) => match[1]).toSorted()).toEqual(codes.toSorted());
});
