import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { isolate } from 'plugwell/isolation';
import { describe, onTestFinished } from 'vitest';
import { project } from '../support/project.js';

setFlagsFromString('--expose-gc');
export const collectGarbage = runInNewContext('gc');

const contracts = `
import { contract } from 'plugwell';
export const Job = contract('app.Job', { version: '1.2.0', members: ['run'] });
export const Logger = contract('app.Logger', { members: ['log', 'level'] });
`;

const preamble = `
import { Plug, PlugDescription, PlugDisplayName, Service, all, contract } from 'plugwell';
import { Job, Logger } from '../contracts.js';
`;

/** A project with each of `plugs` (name → source, with plugwell and the contracts imported) in plugins/. */
export async function appWith(plugs, files = {}) {
  const app = project({ 'contracts.js': contracts, ...files });
  const put = (more) =>
    app.write(
      Object.fromEntries(Object.entries(more).map(([name, text]) => [`plugins/${name}.js`, preamble + text])),
    );
  put(plugs);
  return { ...app, put, ...(await import(app.at('contracts.js'))) };
}

/** `isolate`, with the domain disposed when the test ends and diagnostics kept off the console. */
export async function domainOf(app, options) {
  const domain = await isolate({
    root: app.root,
    paths: ['plugins'],
    timeout: 20_000,
    onDiagnostic() {},
    ...options,
  });
  onTestFinished(() => domain.dispose());
  return domain;
}

function openerOf(mode) {
  return async (plugs, optionsFor = () => ({})) => {
    const app = await appWith(plugs);
    return { ...app, domain: await domainOf(app, { mode, ...optionsFor(app) }) };
  };
}

/** Resolves to the app, with its `domain`. For what does not depend on the mode, as a worker starts sooner. */
export const openWorker = openerOf('worker');

/** Runs a suite for a worker and for a process. Its `open` is as {@link openWorker}. */
export function inBothModes(suite) {
  describe.each(['worker', 'process'])('%s', (mode) => suite(openerOf(mode), mode));
}

/** The source of a default-exported job. */
export const job = (body, options = '{}') => `export default Plug(Job, ${options})(class { ${body} });`;

/** What a promise rejects with. */
export const failureOf = (promise) =>
  promise.then(
    (value) => Promise.reject(new Error(`Expected a rejection, and got ${value}.`)),
    (error) => error,
  );

/** A process that has ended and is not yet reaped counts as gone. */
export async function isRunning(pid) {
  const { readFile } = await import('node:fs/promises');
  try {
    process.kill(pid, 0);
    return !/\) Z /.test(await readFile(`/proc/${pid}/stat`, 'utf8').catch(() => ''));
  } catch {
    return false;
  }
}
