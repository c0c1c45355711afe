import { cpSync } from 'node:fs';
import path from 'node:path';
import { checkout, project } from '../support/project.js';

/** Copies a sample to a temporary project, and adds `files` to it. */
export function sample(name, files = {}) {
  const copy = project({}, { packages: ['tsx', 'express'] });
  cpSync(path.join(checkout, 'samples', name), copy.root, { recursive: true });
  copy.write({
    'tsconfig.json': { extends: path.join(checkout, 'tsconfig.json'), include: ['.'] },
    ...files,
  });
  return copy;
}
