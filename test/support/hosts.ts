import { describe } from 'vitest';
import { plugwell, warmPlugwell } from '../cli/command.js';
import { start } from './plugs.js';
import { project } from './project.js';

const shared = `
import { contract } from 'plugwell';
export const Exporter = contract('reports.Exporter', { version: '1.2.0', members: ['render'] });
export const Logger = contract('reports.Logger', { members: ['log'] });
export const Database = contract('reports.Database');
export const User = contract('reports.User');
export class Shape { area() { return 0; } }
export class Clock {}
export const Secret = Symbol('secret');
export const events = [];
`;

const preamble = `
import { Inject, Plug, PlugDescription, PlugDisplayName, Service } from 'plugwell';
import { all, contract, described, later, optional, wrapped } from 'plugwell';
import { Clock, Database, Exporter, Logger, Secret, Shape, User, events } from '../shared.js';
`;

/**
 * Runs a suite once for each way to start a host. `open` writes each of `plugs` (name → source, with plugwell
 * and the shared tokens imported) to plugins/, and resolves to the container and the shared module's exports.
 */
export function inEveryMode(suite) {
  describe.each(['eager', 'lazy', 'cached', 'catalog'])('%s', (mode) => {
    suite(async (plugs, optionsFor = () => ({})) => {
      const files = Object.entries(plugs).map(([name, source]) => [`plugins/${name}.js`, preamble + source]);
      const app = project(
        { 'shared.js': shared, ...Object.fromEntries(files) },
        { packages: ['zod', 'valibot'] },
      );
      const tokens = await import(app.at('shared.js'));
      const options = { root: app.root, paths: ['plugins'], lazy: mode !== 'eager', ...optionsFor(tokens) };
      if (mode === 'catalog') Object.assign(options, await builtSources(app, tokens, options));
      if (mode === 'cached') await (await start({ ...options, strict: false })).dispose();
      return { ...tokens, app, container: await start(options) };
    }, mode);
  });
}

/** Builds a catalog of plugins/. The command refuses a file that cannot be imported, so those stay in `paths`. */
async function builtSources(app, tokens, { conventions = [], timeout }) {
  const nameOf = (token) => Object.keys(tokens).find((name) => tokens[name] === token);
  const sourceOf = (token) => (typeof token === 'string' ? JSON.stringify(token) : `tokens.${nameOf(token)}`);
  const written = conventions.map(
    ({ contract, match }) => `{ contract: ${sourceOf(contract)}, match: ${match} }`,
  );
  const build = (run, ignore) => {
    app.write({
      'plugwell.config.js': `import * as tokens from './shared.js';
        export default { ...${JSON.stringify({ paths: ['plugins'], ignore, timeout })}, conventions: [${written}] };`,
    });
    return run(app, 'build');
  };
  const { stderr } = await build(warmPlugwell, []);
  const broken = stderr.match(/(?<=^error: \[\w+\] )plugins\/[^:]+/gm) ?? [];
  if (broken.length > 0) await build(plugwell, broken);
  return { paths: broken, catalog: await import(app.at('plugwell.catalog.mjs')) };
}

/** The source of a default-exported exporter that renders `name`. */
export function exporter(name, options = '{}', body = '') {
  return `export default Plug(Exporter, ${options})(PlugDisplayName('${name}')(class { render() { return '${name}'; } ${body} }));`;
}

export const rendered = async (resolver, token, filter) =>
  (await resolver.resolveAllAsync(token, filter)).map((each) => each.render());
