import {
  Plug,
  PlugContext,
  all,
  calls,
  current,
  described,
  later,
  one,
  optional,
  value,
  wrapped,
} from 'plugwell';
import { expect, test } from 'vitest';
import { plug, start, thrownBy } from '../support/plugs.js';

test('injects the implementation with the id, or none', async () => {
  const inject = [
    one('store', { id: 'disk' }),
    optional('store', { id: 'memory' }),
    later(() => optional('store', { id: 'cloud' })),
    ...['absent'].map(optional),
  ];
  const User = Plug({ inject })(
    class {
      constructor(...got) {
        this.got = got;
      }
    },
  );
  const [Disk, Cloud] = ['disk', 'cloud'].map((id) =>
    plug(
      id,
      'store',
      class {
        id = id;
      },
    ),
  );
  const [disk, memory, cloud, absent] = (await start({ modules: [User, Disk, Cloud], strict: true })).resolve(
    User,
  ).got;
  expect([disk.id, memory, cloud().id, absent]).toEqual(['disk', undefined, 'cloud', undefined]);
});

test('refuses each filter that it would not honour', () => {
  const uses = [
    ...[all, described, wrapped, current].map((query) => () => query('store', { id: 'disk' })),
    () => later(() => 'store', { id: 'disk' }),
    () => optional('store', { where: () => true }),
    () => optional('store', 'disk'),
    () => one('store', { id: 1 }),
    () => calls('store', { ids: ['disk'] }),
  ];
  expect(uses.map((use) => thrownBy(use).code)).toEqual(uses.map(() => 'INVALID_OPTION'));
});

test('refuses to provide PlugContext, or to collect it', async () => {
  expect(thrownBy(() => value(PlugContext, {})).message).toContain('other than PlugContext');
  const container = await start({ modules: [Plug({ inject: [all(PlugContext)] })(class {})] });
  expect(container.diagnostics[0].message).toContain('Inject PlugContext itself');
});
