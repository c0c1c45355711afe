import { expect, test } from 'vitest';
import { freshClone, listening, run, scratch } from './outside.js';

const folder = scratch();

test('npm start installs, builds and runs the console sample on a fresh clone, and changes no file', async () => {
  await freshClone(`${folder}/start`);
  expect(await run(`${folder}/start`, 'npm', 'start')).toContain('CSV: One line a row, for spreadsheets');
  expect(await run(`${folder}/start`, 'git', 'status', '--porcelain')).toBe('');
});

test.each(['agency', 'pictures', 'http'])('npm run start:%s serves on a fresh clone', async (name) => {
  const clone = `${folder}/${name}`;
  await freshClone(clone);
  const url = await listening(clone, 'npm', 'run', `start:${name}`);
  expect((await fetch(name === 'http' ? `${url}/notes` : url)).status).toBe(200);
  expect(await run(clone, 'git', 'status', '--porcelain')).toBe('');
});

test('npm test installs, builds and runs tests on a fresh clone', async () => {
  await freshClone(`${folder}/test`);
  expect(await run(`${folder}/test`, 'npm', 'test', '--', 'test/samples/console')).toMatch(/\d+ passed/);
});
