import { project } from '../support/project.js';
import { warmPlugwell } from './command.js';

/** A module whose default export is a described plug. Building it ends the test's command with 9. */
export const plug = (name, marks = 'Plug()', head = '') => `import * as p from 'plugwell';
  const { Plug, Service, all, optional, later, wrapped, contract } = p; ${head}
  export default p.PlugDisplayName(${JSON.stringify(name)})(p.PlugDescription(${JSON.stringify(`About ${name}`)})(
    ${marks}(class { constructor() { process.exit(9); } })));`;

const exporter = `contract('reports.Exporter', { version: '1.0.0' })`;

/** A host with ten files, of which some work and the others fail in different ways. */
export const reports = (more = {}) =>
  project({
    'plugwell.config.json': { paths: ['plugins'], ignore: ['plugins/drafts'], disabled: ['plugins/xml'] },
    'plugins/log.js': plug('Log', `Service(contract('Logger'))`),
    'plugins/csv.js': plug('CSV', `Plug(${exporter}, { version: '1.2.0', inject: [contract('Logger')] })`),
    'plugins/html.js': plug('HTML', `Plug(${exporter}, { inject: [optional('theme')] })`),
    'plugins/xml.js': plug('XML', `Plug(${exporter})`),
    'plugins/menu.js': plug('Menu', `Plug([], { inject: [all(${exporter})] })`),
    'plugins/mail.js': plug('Mail', `Plug([], { requires: { 'plugins/csv': '^1' } })`),
    'plugins/store.js': plug('Store', `Service(contract('Store'), { inject: [contract('Database')] })`),
    'plugins/monthly.js': plug('Monthly', `Plug(${exporter}, { inject: [contract('Store')] })`),
    'plugins/broken.js': `throw new Error('no licence');`,
    'plugins/drafts/pdf.js': plug('PDF'),
    ...more,
  });

/** Runs a verb with --json in the warm process, and gives its report with the exit code. */
export async function report(app, ...args) {
  const { code, stdout, stderr } = await warmPlugwell(app, ...args, '--json');
  if (!stdout) throw new Error(stderr);
  return { code, ...JSON.parse(stdout) };
}

export const hostileName =
  '</script><img src=x onerror=alert(1)> "] **b** &amp; \\N \x1b[2J\x9b\u202e direction TB';
export const hostileNameShown =
  '</script><img src=x onerror=alert(1)> "] **b** &amp; \\N \\u001b[2J\\u009b\\u202e direction TB';

/** A host with `count` plugs in five layers, each needing two of the layer below. Every 50th lacks a dependency. */
export function crowd(count) {
  const width = count / 5;
  const files = Array.from({ length: count }, (_, at) => {
    const below = at < width ? [] : [at - width, at - (at % width) - width + ((at * 7 + 1) % width)];
    const inject = [...below.map((each) => `task.T${each}`), ...(at % 50 === 49 ? ['Database'] : [])];
    const marks = `Plug(contract('task.T${at}'), { inject: ${JSON.stringify(inject)}.map((id) => contract(id)) })`;
    return [`plugins/task-${at}.js`, plug(`Task ${at}`, marks)];
  });
  return project({ 'plugwell.config.json': { paths: ['plugins'] }, ...Object.fromEntries(files) });
}
