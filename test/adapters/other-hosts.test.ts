import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { checkout, project } from '../support/project.js';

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

test("packageKey lists n8n's community nodes with their versions, and a later lazy start imports only what it uses", async () => {
  const packages = ['@formbricks/n8n-nodes-formbricks', 'n8n-nodes-datastore'];
  const [formbricks, datastore] = packages.map(
    (name) =>
      JSON.parse(readFileSync(path.join(checkout, 'node_modules', name, 'package.json'), 'utf8')).version,
  );
  const app = project({}, { packages });
  const host = `
    import { createRequire } from 'node:module';
    import { discover } from 'plugwell';
    const loaded = () => Object.keys(createRequire(import.meta.url).cache).filter((file) => file.endsWith('.node.js')).length;
    const container = await discover({
      packages: ['n8n-nodes-*', '@*/n8n-nodes-*'],
      packageKey: 'n8n.nodes',
      conventions: [{ contract: 'Node', match: (type, file) => file.endsWith('.node.js') }],
      lazy: true,
    });
    const plugs = container.plugs('Node').map(({ id, version, state }) => [id, version, state]);
    const atStart = loaded();
    const { description } = await container.resolveAsync('Node', { id: plugs[0][0] });
    console.log(JSON.stringify({ plugs, loaded: [atStart, loaded()], name: description.name, diagnostics: container.diagnostics }));`;

  const first = await app.host(host);
  expect(await app.host(host)).toEqual({
    plugs: [
      [
        '@formbricks/n8n-nodes-formbricks/dist/nodes/Formbricks/Formbricks.node#Formbricks',
        formbricks,
        'listed',
      ],
      ['n8n-nodes-datastore/dist/nodes/Datastore/Datastore.node#Datastore', datastore, 'listed'],
    ],
    loaded: [0, 1],
    name: 'formbricks',
    diagnostics: [],
  });
  expect(first.plugs).toHaveLength(2);
});
