import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { checkout, project } from '../support/project.js';

const samples = path.join(checkout, 'samples');
const packages = ['tsx', 'express', 'esbuild', 'preact', 'zod', 'atomically', 'sharp', '@rjsf/core'];

export const patiently = (check) => vi.waitFor(check, { timeout: 60_000 });

/** Copies a sample to a temporary project, without what a run has saved in it, and adds `files`. */
export function sample(name, files = {}) {
  const copy = project({}, { packages });
  const filter = (source) => !/^(data|node_modules)$/.test(path.basename(source));
  cpSync(path.join(samples, name), copy.root, { recursive: true, filter });
  cpSync(path.join(samples, 'shared'), copy.at('../shared'), { recursive: true });
  copy.link('../node_modules', copy.at('node_modules'));
  copy.write({
    '../package.json': { type: 'module' },
    '../tsconfig.json': { extends: path.join(samples, 'tsconfig.json'), include: ['.'] },
    ...files,
  });
  return copy;
}

/** Runs the main.ts of a copied sample until the test ends, on a free port unless one is given. */
export async function launch(copy, port = '0') {
  const child = spawn(process.execPath, ['--import', 'tsx', 'main.ts'], {
    cwd: copy.root,
    env: { PATH: process.env.PATH, PORT: port },
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const closed = once(child, 'close');
  const printed = (text) => patiently(() => expect(output).toMatch(text));

  await Promise.race([
    printed(/Listening on .*\n/),
    closed.then(() => expect(output).toContain('Listening')),
  ]);
  return { ...copy, url: /Listening on (.*)/.exec(output)[1], child, closed, printed, output: () => output };
}
