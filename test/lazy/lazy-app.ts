import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { project } from '../support/project.js';

/** A line that records its file's evaluation: in the host's memory, or from a worker in a log. */
export const noted = (name) => `
  if (process.getBuiltinModule('worker_threads').isMainThread) (globalThis.ran ??= []).push('${name}');
  else process.getBuiltinModule('fs').appendFileSync('described.log', '${name}\\n');`;

/** An ES module whose plug of `'tool'` has the id `id`, and the expression `shown` for its display name. */
export const tool = (id, { shown = `'${id}'`, head = '', options = '' } = {}) => `
  import { Plug, PlugDisplayName } from 'plugwell/decorators';
  ${head}
  ${noted(id)}
  export default PlugDisplayName(${shown})(Plug('tool', { id: '${id}', ${options} })(class ${id.toUpperCase()} {}));`;

/** A tool whose display name is the default export of `specifier`, such as a module that `saying` gives. */
export const naming = (id, specifier) =>
  tool(id, { head: `import name from '${specifier}';`, shown: 'name' });
export const saying = (name) => `export default '${name}';`;

/** The files of a package whose main module is `source`. */
export const packaged = (folder, name, version, source, manifest = {}) => ({
  [`${folder}/package.json`]: { name, version, type: 'module', main: 'index.js', ...manifest },
  [`${folder}/index.js`]: source,
});

const hostSource = `
  import { discover } from 'plugwell';
  const container = await discover({ paths: ['plugins'], lazy: true, onDiagnostic() {}, ...JSON.parse(process.argv[2]) });
  const result = await new (async () => {}).constructor('container', 'load', process.argv[3])(container, (file) => import(file));
  const faults = container.diagnostics.filter((each) => each.severity !== 'info');
  console.log(JSON.stringify({
    names: container.plugs().map((each) => each.displayName),
    plugs: container.plugs().map(({ id, version, displayName, file }) => ({ id, version, displayName, file })),
    faults: faults.map((each) => each.code + ' ' + (each.id ?? each.file)),
    messages: faults.map((each) => each.message).join('\\n'),
    ran: (globalThis.ran ?? []).sort(),
    result,
  }));
  await container.dispose();`;

/**
 * A project whose `start` runs a lazy host in a new process, and then the function body `next` in it. It
 * tells what was listed, which files `ran` in the host, and which were `described` in a worker.
 */
export function lazyApp(files, settings) {
  const app = project({ 'host.mjs': hostSource, ...files }, settings);
  const cacheDir = app.at('node_modules/.cache/plugwell');

  async function start(options = {}, { next = '', flags = [], env } = {}) {
    writeFileSync(app.at('described.log'), '');
    const { code, stdout, stderr } = await app.node([...flags, 'host.mjs', JSON.stringify(options), next], {
      env,
    });
    if (code !== 0) throw new Error(`The host exited with ${code}:\n${stderr}`);
    const log = readFileSync(app.at('described.log'), 'utf8');
    return {
      ...JSON.parse(stdout),
      stderr,
      described: [...new Set(log.split('\n').filter(Boolean))].toSorted(),
    };
  }

  return {
    ...app,
    start,
    cacheFiles: () => readdirSync(cacheDir).map((each) => `${cacheDir}/${each}`),
    relink(file, target) {
      rmSync(app.at(file));
      app.link(file, app.at(target));
    },
  };
}
