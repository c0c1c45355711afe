import { expect, test } from 'vitest';
import { project } from '../support/project.js';

test('scan() finds the pieces that @sapphire/framework lists by hand, and its stores build them', async () => {
  const app = project({}, { packages: ['@sapphire/framework'] });
  const { scanned, listed, parsed } = await app.host(`
    import { createRequire } from 'node:module';
    import { scan } from 'plugwell';
    const require = createRequire(import.meta.url);
    const { Argument, ArgumentStore, Listener, ListenerStore, Piece, Precondition, PreconditionStore, SapphireClient } =
      require('@sapphire/framework');
    // It never logs in. Pieces read its options.
    const client = new SapphireClient({ intents: [], baseUserDirectory: null, loadDefaultErrorListeners: false, loadApplicationCommandRegistriesStatusListeners: false });

    const { classes } = await scan({
      root: 'node_modules/@sapphire/framework/dist/cjs',
      paths: ['arguments', 'listeners', 'preconditions'],
      match: (type) => type.prototype instanceof Piece,
      strict: true,
    });
    const stores = new Map([[Argument, new ArgumentStore()], [Listener, new ListenerStore()], [Precondition, new PreconditionStore()]]);
    for (const { type, file } of classes) {
      const [, store] = [...stores].find(([base]) => type.prototype instanceof base);
      const piece = store.construct(type, { root: '', path: file, name: file.replace(/.*\\/|\\.cjs$/g, ''), extension: '.cjs' });
      store.set(piece.name, piece);
    }

    const own = [...stores.values()].map(({ name }) => client.stores.get(name));
    for (const store of own) await store.loadAll();
    const namesIn = (some) => some.flatMap((store) => store.map((piece) => store.name + ' ' + piece.name)).sort();
    console.log(JSON.stringify({
      scanned: namesIn([...stores.values()]),
      listed: namesIn(own),
      parsed: stores.get(Argument).get('integer').run('42', {}).unwrap(),
    }));
    await client.destroy();`);

  expect(scanned).toEqual(listed);
  expect(scanned).toHaveLength(51);
  expect(parsed).toBe(42);
});
