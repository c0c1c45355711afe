import { inspect } from 'node:util';
import { Plug, Service } from 'plugwell';
import { describe, expect, test } from 'vitest';
import { inEveryMode } from '../support/hosts.js';
import { soon } from '../support/live.js';
import { faultsOf, idsOf, plug, start } from '../support/plugs.js';

const plugs = {
  db: `import { z } from 'zod';
    const Settings = z.object({ url: z.string().startsWith('db:'), pool: z.number().default(1) });
    export default Plug(Database, { id: 'db', settings: Settings, inject: [Settings] })(class {
      constructor(settings) { this.settings = settings; }
      onStart() {
        if (this.settings.pool > 9) throw new Error('Too many connections');
        events.push('start ' + this.settings.url);
      }
      onStop() { events.push('stop ' + this.settings.url); }
    });`,
  user: `export default Plug(User, { id: 'user', inject: [Database] })(class { constructor(db) { this.db = db; } });`,
};

inEveryMode((open) => {
  test('new settings restart a plug and its users, and wrong ones leave the old instance serving', async () => {
    const { container, User, events } = await open(plugs, () => ({ settings: { db: { url: 'db:one' } } }));
    const seen = async () => (await container.resolveAsync(User)).db.settings;
    expect(await seen()).toEqual({ url: 'db:one', pool: 1 });

    const settings = { url: 'db:two' };
    expect(await container.configure('db', settings)).toMatchObject({
      applied: true,
      replaced: ['db', 'user'],
    });
    await container.configure('db', Object.assign(settings, { pool: 2 }));
    expect(await seen()).toEqual({ url: 'db:two', pool: 2 });

    const refused = [
      await container.configure('db', { url: 'hunter2' }),
      await container.configure('db', { url: 'db:three', pool: 10 }),
      await container.configure('user', { any: 'hunter2' }),
    ];
    expect(refused.map((each) => `${each.applied} ${each.diagnostics[0].code}`)).toEqual([
      'false INVALID_SETTINGS',
      'false START_FAILED',
      'false INVALID_SETTINGS',
    ]);
    expect(inspect([refused, container.diagnostics], { depth: 9 })).not.toContain('hunter2');
    expect(await seen()).toEqual({ url: 'db:two', pool: 2 });
    expect(events).toEqual(['start db:one', 'start db:two', 'stop db:one', 'start db:two', 'stop db:two']);
  });

  test('a plug that lacks its settings tells their schema, and starts once it has them', async () => {
    const { container, User } = await open(plugs);
    expect(await container.settingsSchema('db')).toMatchObject({ type: 'object', required: ['url'] });
    expect(await container.settingsSchema('user')).toBeUndefined();
    await expect(container.resolveAsync(User)).rejects.toMatchObject({ code: 'DEPENDENCY_REJECTED' });

    expect((await container.configure('db', { url: 'db:one' })).applied).toBe(true);
    expect((await container.resolveAsync(User)).db.settings.url).toBe('db:one');
    expect(faultsOf(container)).toEqual([]);

    await container.disable('db');
    expect((await container.configure('db', {})).applied).toBe(false);
    await container.configure('db', { url: 'db:two' });
    await container.enable('db');
    expect((await container.resolveAsync(User)).db.settings.url).toBe('db:two');
    for (const call of [container.configure('x', {}), container.settingsSchema('x')])
      await expect(call).rejects.toMatchObject({ code: 'NO_MATCH' });
  });
});

test('adding an implementation switches the users of a fallback over, and removing it switches them back', async () => {
  const memory = plug(
    'memory',
    'cache',
    class {
      name = 'memory';
    },
    { fallback: true },
  );
  const user = plug(
    'user',
    'user',
    class {
      constructor(cache) {
        this.cache = cache;
      }
    },
    { inject: ['cache'] },
  );
  const container = await start({ modules: [memory, user] });
  const used = () => container.resolve('user').cache.name;
  expect(used()).toBe('memory');
  await container.add({
    modules: [
      plug(
        'redis',
        'cache',
        class {
          name = 'redis';
        },
      ),
    ],
  });
  expect(used()).toBe('redis');
  await container.remove('redis');
  expect([used(), faultsOf(container)]).toEqual(['memory', []]);
});

test("a class's methods go and come with it", async () => {
  const Files = Service({ id: 'files' })(
    class {
      open() {}
      save() {}
    },
  );
  for (const name of ['open', 'save']) Plug('command')(Files.prototype, name);
  const container = await start({ modules: [Files], strict: true });
  const ids = () => idsOf(container.plugs());

  await container.disable('files');
  expect([ids(), idsOf(container.leftOutPlugs())]).toEqual([[], ['files.open', 'files.save']]);
  await container.enable('files');
  await container.remove('files.open');
  expect(ids()).toEqual(['files.save']);
  await container.remove('files');
  expect([ids(), container.diagnostics]).toEqual([[], []]);
  await container.add({ modules: [Files] });
  expect(ids()).toEqual(['files.open', 'files.save']);
});

describe('a listener for diagnostics', () => {
  const needy = () => plug('needy', 'x', class {}, { inject: ['absent'] });

  test('hears of one that comes or goes while no plug changes', async () => {
    const container = await start({ modules: [] });
    const heard = [];
    const stop = container.on('diagnostics', (diagnostics) => heard.push(faultsOf({ diagnostics })));
    container.on('change', () => heard.push('change'));
    await container.add({ modules: [needy()] });
    expect(container.leftOutPlugs()).toMatchObject([
      { displayName: 'needy', reason: { code: 'MISSING_DEPENDENCY' } },
    ]);
    await container.add({ modules: [] });
    await container.remove('needy');
    stop();
    await container.add({ modules: [needy()] });
    expect(heard).toEqual([['MISSING_DEPENDENCY needy'], []]);
  });

  test('that always throws is reported once', async () => {
    const container = await start({ modules: [] });
    let calls = 0;
    container.on('diagnostics', () => {
      throw new Error(`Call ${++calls}`);
    });
    await container.add({ modules: [needy()] });
    await soon(() => calls).toBe(2);
    expect(container.diagnostics.at(-1).message).toContain('A listener for diagnostics threw: Call 1.');
  });
});
