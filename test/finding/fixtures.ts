import { cpSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { checkout } from '../support/project.js';

export const esm = (name, more = '') =>
  `import { Plug } from 'plugwell/decorators';\nexport class ${name} {}\nPlug()(${name});\n${more}`;

export const cjs = (name, exporting) =>
  `const { Plug } = require('plugwell/decorators');\nclass ${name} {}\nPlug()(${name});\n${exporting}`;

export const decorated = (name, body = '', head = '') =>
  `import { Plug } from 'plugwell/decorators';${head}\n@Plug()\nexport class ${name} {\n  name: string = '${name}';\n${body}\n}\n`;

export const legacy = { experimentalDecorators: true, emitDecoratorMetadata: true };

/**
 * Source for a host. `look(options)` discovers and gives the ids, files and diagnostics; `run(options)` gives
 * what each plug of the contract `Job` returns, and the diagnostics' messages.
 */
export const prelude = `
import { contract, discover } from 'plugwell';
const open = (options) => discover({ paths: ['plugins'], onDiagnostic() {}, ...options });
const print = (value) => console.log(JSON.stringify(value));
async function look(options) {
  const container = await open(options);
  const plugs = container.plugs();
  const faults = container.diagnostics.map(({ code, file, message, severity }) => ({ code, file, message, severity }));
  return { ids: plugs.map((each) => each.id), files: plugs.map((each) => each.file), faults };
}
async function run(options) {
  const container = await open(options);
  const jobs = container.resolveAll(contract('Job', { members: ['run'] }));
  const results = await Promise.all(jobs.map(async (each) => [each.constructor.name, await each.run()]));
  return { ...Object.fromEntries(results), faults: container.diagnostics.map((each) => each.message) };
}
`;

/** Prints the value of `expression` in a host under plain `node`. */
export const ask = (app, expression, options) => app.host(`${prelude}print(await (${expression}));`, options);

/** Puts a real copy of the built package, with its own reflect-metadata, into `folder`/node_modules. */
export function installCopy(app, folder = '.') {
  const target = path.join(folder, 'node_modules/plugwell');
  if (folder === '.') app.remove(target);
  for (const each of ['dist', 'package.json'])
    cpSync(path.join(checkout, each), app.at(target, each), { recursive: true });
  const { dependencies } = JSON.parse(readFileSync(path.join(checkout, 'package.json'), 'utf8'));
  for (const name of Object.keys(dependencies)) {
    const [from, to] = [path.join(checkout, 'node_modules', name), path.join(folder, 'node_modules', name)];
    if (name === 'reflect-metadata') cpSync(from, app.at(to), { recursive: true, dereference: true });
    else app.link(to, from);
  }
}

/** Runs the project's own tests with vitest. The project needs the package `vitest`. */
export const runVitest = (app) =>
  app.node([app.at('node_modules/vitest/vitest.mjs'), 'run', '--pool=threads'], { env: { NO_COLOR: '1' } });
