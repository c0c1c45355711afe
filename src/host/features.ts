import { aFunction, check, oneOf } from '../../decorators/rules.js';
import type { Preparer } from '../container/interfaces.js';
import type { Change, HostMethods } from './api.js';
import type { Host, HostWatcher } from './host.js';

export type Changes = Omit<HostMethods, 'on' | 'leftOutPlugs'>;

/** The parts that build on a host. An entry point supplies them, and imports each on first need. */
export interface Features {
  lazy(): Promise<new (host: Host) => Preparer>;
  live(): Promise<new (host: Host) => Changes>;
  watch?(host: Host): Promise<HostWatcher>;
}

/** What a host's container has beyond the plain one. The code for changes is imported with the first, as most hosts make none. */
export function hostMethods(host: Host, features: Features): HostMethods {
  const { container } = host;
  let loaded: Changes | undefined;
  const changes = (): Promise<Changes> => features.live().then((Live) => (loaded ??= new Live(host)));
  const queued =
    <Name extends keyof Changes>(name: Name) =>
    (...args: Parameters<Changes[Name]>): Promise<Change> =>
      host.enqueue(() => changes().then((live) => Reflect.apply(live[name], live, args)));

  return {
    add: queued('add'),
    remove: queued('remove'),
    reload: queued('reload'),
    enable: queued('enable'),
    disable: queued('disable'),
    configure: queued('configure'),
    async settingsSchema(id) {
      container.scope.assertOpen();
      return (await changes()).settingsSchema(id);
    },
    leftOutPlugs() {
      container.scope.assertOpen();
      return [...container.table.plan.rejections].flatMap(([entry, reason]) => {
        const { id, displayName, description, version, metadata = {}, file } = entry;
        return entry.kind === 'plug' ? { id, displayName, description, version, metadata, file, reason } : [];
      });
    },
    on(event: 'change' | 'diagnostics', listener: (payload: never) => void) {
      container.scope.assertOpen();
      check('on(): the event', event, oneOf('change', 'diagnostics'));
      check('on(): the listener', listener, aFunction);
      return host.events.on(event, listener);
    },
  };
}
