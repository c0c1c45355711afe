import { Plug, PlugError, Service, all, describePlug, described, discover, factory, later, optional, perScope, value, wrapped } from 'plugwell';
import { Clock, Exporter } from './contracts.js';
import { list, quiet, render } from './show.js';

const configured = await discover(quiet);
list(configured);
await render(configured);
console.log(describePlug(configured.resolve(Exporter, { where: (plug) => plug.metadata.extension === 'csv' })).displayName);
for (const token of [Exporter, 'absent']) {
  try {
    configured.resolve(token);
  } catch (error) {
    console.log(error instanceof PlugError, error.code);
  }
}
await configured.dispose();

class Session {
  constructor(user, exporters, absent, clock, menu, database) {
    console.log(user, exporters.length, absent, menu.map((each) => each.displayName).join(), database);
    this.clock = clock;
  }
  onStop() {
    console.log('session stops');
  }
}
Service('session', { lifetime: 'scoped', inject: ['user', all(Exporter), optional('absent'), later(() => Clock), described(Exporter), 'database'] })(Session);

class Brackets {
  constructor(inner) {
    this.render = (row) => `[${inner.render(row)}]`;
  }
  render() {}
}
Plug(Exporter, { inject: [wrapped(Exporter)] })(Brackets);

class Server {
  async onStart() {
    console.log('server starts');
  }
  onStop() {
    console.log('server stops');
  }
}
Service()(Server);

const container = await discover({
  ...quiet,
  paths: ['plugins/{csv,clock,text}.*'],
  modules: [Session, Brackets, Server],
  provide: [perScope('user'), value('name', 'notes'), factory('database', async (name) => `${name}.db`, { inject: ['name'] })],
  strict: true,
});
await render(container);
const scope = container.createScope([value('user', 'guest')]);
const session = await scope.resolveAsync('session');
console.log(session === scope.resolve('session'), session.clock().now);
await scope.dispose();
await container.dispose();
await discover({ ...quiet, strict: true }).catch((error) => console.log(error.code));
await discover({ pahts: [] }).catch((error) => console.log(error.code));
