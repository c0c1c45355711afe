import { expect } from 'vitest';
import { start } from './plugs.js';
import { project } from './project.js';

/** Waits for a value, for as long as a busy machine may need. */
export const soon = (read) => expect.poll(read, { timeout: 60_000, interval: 10 });

/** The source of a plug with the id `id`, under the tokens `id` and `'any'`, that tells its `label` and logs its hooks. */
export function versioned(id, label, options = '', body = '') {
  return `import { Plug, all, later, optional, wrapped } from 'plugwell';
    import { events } from '../shared.js';
    export default Plug(['${id}', 'any'], { id: '${id}', ${options} })(class {
      label = '${label}';
      constructor(...needs) { this.needs = needs; }
      onStart() { events.push('start ${label}'); }
      onStop() { events.push('stop ${label}'); }
      ${body}
    });`;
}

/** Starts a reloadable host on `plugs` (name → source), written to plugins/. `events` starts empty. */
export async function liveHost(plugs, options = {}, packages = []) {
  const app = project({ 'shared.js': 'export const events = [];' }, { packages });
  const save = (more) =>
    app.write(Object.fromEntries(Object.entries(more).map(([name, text]) => [`plugins/${name}`, text])));
  save(plugs);
  const { events } = await import(app.at('shared.js'));
  const container = await start({ root: app.root, paths: ['plugins'], reloadable: true, ...options });
  events.length = 0;
  const labels = async () => (await container.resolveAllAsync('any')).map((each) => each.label);
  return { app, container, events, save, labels };
}
