import { aFunction, check, oneOf } from '../../decorators/rules.js';
import type { Preparer } from '../container/interfaces.js';
import type { Change, ChangeMethods } from './api.js';
import type { Host, HostWatcher } from './host.js';

export type Changes = Omit<ChangeMethods, 'on'>;

/** The parts that build on a host. An entry point supplies them, and imports each on first need. */
export interface Features {
  lazy(): Promise<new (host: Host) => Preparer>;
  live(): Promise<new (host: Host) => Changes>;
  watch?(host: Host): Promise<HostWatcher>;
}

/** Each method queues its change. The code for changes is imported with the first one, as most hosts make none. */
export function changeMethods(host: Host, features: Features): ChangeMethods {
  let changes: Changes | undefined;
  const queued =
    <Name extends keyof Changes>(name: Name) =>
    (...args: Parameters<Changes[Name]>): Promise<Change> =>
      host.enqueue(async () => {
        changes ??= new (await features.live())(host);
        return Reflect.apply(changes[name], changes, args);
      });

  return {
    add: queued('add'),
    remove: queued('remove'),
    reload: queued('reload'),
    enable: queued('enable'),
    disable: queued('disable'),
    on(event, listener) {
      host.container.scope.assertOpen();
      check('on(): the event', event, oneOf('change'));
      check('on(): the listener', listener, aFunction);
      host.listeners.add(listener);
      return () => void host.listeners.delete(listener);
    },
  };
}
