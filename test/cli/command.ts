import path from 'node:path';
import { checkout } from '../support/project.js';

/** Runs the `plugwell` command in a project. Resolves to `{ code, stdout, stderr }`. */
export const plugwell = (app, ...args) => app.node([path.join(checkout, 'dist/cli.js'), ...args]);
