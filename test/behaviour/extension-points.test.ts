import { perScope, value } from 'plugwell';
import { expect, it } from 'vitest';
import { exporter, inEveryMode } from '../support/hosts.js';
import { thrownBy } from '../support/plugs.js';

const render = (each) => each.render();

const plugs = {
  a: exporter('A', `{ id: 'a' }`, `render() { throw new Error('no'); }`),
  b: `import { PlugContext } from 'plugwell';
    ${exporter(
      'B',
      `{ id: 'b', lifetime: 'scoped', inject: [PlugContext] }`,
      `constructor(context) { context.defer(() => events.push('undo ' + context.file)); } async onStart() {}`,
    )}`,
  c: `events.push('import c'); ${exporter('C', `{ id: 'c' }`)}`,
  router: `import { calls, current } from 'plugwell';
    export default Service('router', { inject: [calls(Exporter), current(User)] })(class {
      constructor(exporters, user) { Object.assign(this, { exporters, user }); }
    });`,
};

inEveryMode((open, mode) => {
  it('lets a singleton call scoped plugs for the running request, importing no more than it must', async () => {
    const { container, events, Exporter, User } = await open(plugs, (tokens) => ({
      provide: [perScope(tokens.User)],
    }));
    events.length = 0;
    const { exporters, user } = await container.resolveAsync('router');
    const scope = container.createScope([value(User, 'admin')]);
    await scope.run(async () => {
      expect([await exporters.first(render), user()]).toEqual([{ id: 'b', value: 'B' }, 'admin']);
      expect(events).toEqual([]);
      if (mode !== 'eager') expect(thrownBy(() => exporters.eachSync(render)).code).toBe('ASYNC_REQUIRED');
      expect(await exporters.each(render)).toEqual([
        { id: 'a', error: new Error('no') },
        { id: 'b', value: 'B' },
        { id: 'c', value: 'C' },
      ]);
    });
    await scope.dispose();
    expect(events.at(-1)).toBe('undo plugins/b.js');

    expect(await container.disable('a')).toMatchObject({ removed: ['a'], replaced: [] });
    const later = container.createScope();
    expect((await later.calls(Exporter).each(render)).map((each) => each.value)).toEqual(['B', 'C']);
  });
});
