import { readdirSync } from 'node:fs';
import { install, uninstall } from 'plugwell/install';
import { start } from '../support/plugs.js';
import { project } from '../support/project.js';
import { registry } from './fixtures.js';

/** A project with a registry of its own, and `install` and `uninstall` set to its plugins/. */
export async function installer(files = {}) {
  const app = project(files);
  const place = { root: app.root, directory: 'plugins' };
  const host = (options) => start({ root: app.root, paths: ['plugins'], ...options });
  return {
    app,
    host,
    server: await registry(app),
    add: (spec, options) => install(spec, { ...place, ...options }),
    drop: (name, options) => uninstall(name, { ...place, ...options }),
    /** What a host that starts now would find. */
    labels: async (options) => labelsOf(await host(options)),
    slots: () => readdirSync(app.at('plugins/.store')).filter((each) => each !== 'layout-1'),
  };
}

export const labelsOf = (container) => container.resolveAll('any').map((each) => each.label);

export const failure = (promise) =>
  promise.then(
    () => 'it succeeded',
    ({ code, message }) => `${code} ${message}`,
  );
