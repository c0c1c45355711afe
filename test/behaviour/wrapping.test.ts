import { describePlug } from 'plugwell';
import { expect, it } from 'vitest';
import { exporter, inEveryMode, rendered } from '../support/hosts.js';
import { faultsOf, idsOf } from '../support/plugs.js';

const wrapper = (name, options = '', body = '') => `
  export default Plug(Exporter, { inject: [wrapped(Exporter)], ${options} })(class {
    constructor(inner) { this.inner = inner; }
    render() { return '${name}(' + this.inner.render() + ')'; }
    ${body}
  });`;

inEveryMode((open) => {
  it('wraps every other implementation, the lower order innermost, for the host and for plugs', async () => {
    const { container, Exporter } = await open({
      a: exporter('a'),
      b: exporter('b'),
      cache: wrapper('cache', 'order: 2'),
      trace: wrapper('trace', 'order: 1'),
      menu: `export default Service('menu', { inject: [all(Exporter)] })(class { constructor(items) { this.items = items; } });`,
    });
    expect(await rendered(container, Exporter)).toEqual(['cache(trace(a))', 'cache(trace(b))']);
    const exporters = container.resolveAll(Exporter);
    expect((await container.resolveAsync('menu')).items[0]).toBe(exporters[0]);
    expect(container.resolve(Exporter, { id: 'plugins/b' })).toBe(exporters[1]);
    expect(exporters.map((each) => describePlug(each).displayName)).toEqual(['a', 'b']);
    expect(idsOf(container.plugs(Exporter))).toEqual(['plugins/a', 'plugins/b']);
  });

  it('starts a wrapper after what it wraps, and stops it before', async () => {
    const hooks = (name) =>
      `async onStart() { events.push('start ${name}'); } onStop() { events.push('stop ${name}'); }`;
    const { container, Exporter, events } = await open({
      a: wrapper('w', '', hooks('w')),
      z: exporter('z', '{}', hooks('z')),
    });
    await container.resolveAllAsync(Exporter);
    await container.dispose();
    expect(events).toEqual(['start z', 'start w', 'stop w', 'stop z']);
  });

  it('serves the plug unwrapped when the wrapper fails', async () => {
    const { container, Exporter } = await open({
      a: exporter('a'),
      w: wrapper('w', '', `onStart() { throw new Error('no'); }`),
    });
    expect(await rendered(container, Exporter)).toEqual(['a']);
    expect(faultsOf(container)).toEqual(['START_FAILED plugins/w']);
  });

  it('keeps the lifetime of what it wraps', async () => {
    const { container, Exporter } = await open({
      a: exporter('a', `{ lifetime: 'transient' }`),
      w: wrapper('w'),
    });
    const first = await container.resolveAsync(Exporter);
    expect(container.resolve(Exporter).inner).not.toBe(first.inner);
    expect(container.resolve(Exporter).render()).toBe('w(a)');
  });
});
