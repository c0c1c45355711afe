// These tests run the source, in this process, so that they are quick and a mutation tester can follow them.
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { onTestFinished } from 'vitest';
import { Plug, PlugDisplayName, Service, discover } from '../../src/entries/index.js';

export * from '../../src/entries/index.js';

/** `discover`, with the container disposed when the test ends. `heard` collects each diagnostic as `CODE id`. */
export async function start(modules, options = {}) {
  const heard = [];
  const onDiagnostic = ({ code, id }) => heard.push(`${code} ${id ?? ''}`.trim());
  const container = await discover({ modules, onDiagnostic, ...options });
  onTestFinished(() => container.dispose());
  return Object.assign(container, { heard });
}

/** Marks a class whose id and display name are `id`, and whose tokens are `id` and those in `as`. */
const marker =
  (Mark) =>
  (id, { as = [], ...options } = {}, cls = holder(id)) =>
    PlugDisplayName(id)(Mark([id].concat(as), { id, ...options })(cls));

export const plug = marker(Plug);
export const service = marker(Service);

/** A class that keeps its arguments in `given`. */
export const holder = (id) =>
  class {
    id = id;
    constructor(...given) {
      this.given = given;
    }
  };

/** A holder that logs its starts and stops, after the hooks given here have finished. */
export const logging = (log, id, { onStart, onStop } = {}) => {
  const hook = (word, work, instance) => {
    const result = work?.(...instance.given);
    return result instanceof Promise
      ? result.then(() => log.push(`${word} ${id}`))
      : void log.push(`${word} ${id}`);
  };
  return class extends holder(id) {
    onStart() {
      return hook('start', onStart, this);
    }
    onStop() {
      return hook('stop', onStop, this);
    }
  };
};

export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}

export const turn = () => new Promise((resolve) => setImmediate(resolve));
export const never = () => new Promise(() => {});

export function boom() {
  throw new Error('boom');
}

export function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('Expected it to throw.');
}

export function listen(name) {
  const events = [];
  const listener = (event) => events.push(event);
  subscribe(name, listener);
  onTestFinished(() => unsubscribe(name, listener));
  return events;
}
