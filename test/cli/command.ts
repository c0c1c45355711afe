import { fork } from 'node:child_process';
import path from 'node:path';
import { plainEnvironment } from '../support/environment.js';
import { checkout } from '../support/project.js';

/** Runs the `plugwell` command in a project, in a new process. Resolves to `{ code, stdout, stderr }`. */
export const plugwell = (app, ...args) => app.node([path.join(checkout, 'dist/cli.js'), ...args]);

let warm;
let queue = Promise.resolve();

/**
 * Like `plugwell`, and many times quicker, as the runs share a process. Use `plugwell` after
 * editing a module that an earlier run imported, and for plugs that exit or leave work running.
 */
export function warmPlugwell(app, ...args) {
  const result = queue.then(() => runWarm(app.root, args));
  queue = result.catch(() => {});
  return result;
}

function runWarm(cwd, args) {
  if (!warm?.connected) {
    const settings = { env: plainEnvironment(), execArgv: [], stdio: ['ignore', 'ignore', 'inherit', 'ipc'] };
    warm = fork(path.join(import.meta.dirname, 'warm-command.mjs'), settings);
  }
  const child = warm;
  const clock = setTimeout(() => child.kill('SIGKILL'), 100_000);
  return new Promise((resolve, reject) => {
    child.once('message', resolve);
    child.once('exit', (code, signal) =>
      reject(new Error(`The process of "plugwell ${args.join(' ')}" ended with ${code ?? signal}.`)),
    );
    child.send({ cwd, args, env: plainEnvironment() });
  }).finally(() => {
    clearTimeout(clock);
    child.removeAllListeners('exit');
  });
}
