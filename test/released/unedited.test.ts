import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';

const at = (file) => path.join(import.meta.dirname, file);
const checksumOf = (file) =>
  createHash('sha256')
    .update(readFileSync(at(file)))
    .digest('hex');

test('every frozen file has the checksum that it was added with', () => {
  const found = readdirSync(import.meta.dirname, { recursive: true })
    .map((file) => file.replaceAll('\\', '/'))
    .filter((file) => file.includes('/') && statSync(at(file)).isFile())
    .map((file) => `${checksumOf(file)}  ${file}`);
  const recorded = readFileSync(at('SHA256SUMS'), 'utf8').trim().split('\n');
  expect(found.toSorted(), 'Undo the edit, or append the line of a new file').toEqual(recorded.toSorted());
});
