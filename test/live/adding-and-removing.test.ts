import { Plug } from 'plugwell';
import { describe, expect, it } from 'vitest';
import { liveHost, versioned } from '../support/live.js';
import { faultsOf, idsOf, plug, start } from '../support/plugs.js';

describe.each([{ reloadable: false }, { reloadable: true }, { lazy: true }])('with %j', (mode) => {
  it('brings a plug alive when its dependency arrives, and leaves it out again when that is removed', async () => {
    const { app, container, labels } = await liveHost(
      { 'user.js': versioned('user', 'user', `inject: ['db']`) },
      mode,
    );
    app.write({ 'extra/db.js': versioned('db', 'db') });
    for (let round = 0; round < 2; round++) {
      expect(faultsOf(container)).toEqual(['MISSING_DEPENDENCY user']);
      expect((await container.add({ paths: ['extra'] })).added).toEqual(['db', 'user']);
      expect(await labels()).toEqual(['db', 'user']);
      expect(faultsOf(container)).toEqual([]);
      expect((await container.remove('db')).removed).toEqual(['db', 'user']);
      expect(await labels()).toEqual([]);
    }
  });

  it('adds nothing when one of the new files is broken, and all once it is fixed', async () => {
    const { app, container, labels } = await liveHost({ 'a.js': versioned('a', 'a') }, mode);
    app.write({ 'extra/b.js': versioned('b', 'b'), 'extra/c.ts': 'broken {' });
    expect(await container.add({ paths: ['extra'] })).toMatchObject({
      applied: false,
      diagnostics: [{ file: 'extra/c.ts' }],
    });
    expect(await labels()).toEqual(['a']);
    app.write({ 'extra/c.ts': versioned('c', 'c') });
    await container.add({ paths: ['extra'] });
    expect(await labels()).toEqual(['a', 'b', 'c']);
    expect(faultsOf(container)).toEqual([]);
  });

  it('removes one of two plugs in a file, and one that a barrel exports too', async () => {
    const { container } = await liveHost(
      {
        'a.js': versioned('a', 'a'),
        'index.js': `export { default as A } from './a.js';`,
        'two.js': `import { Plug } from 'plugwell'; export const B = Plug({ id: 'b' })(class {}); export const C = Plug({ id: 'c' })(class {});`,
      },
      mode,
    );
    await Promise.all([container.remove('a'), container.remove('b')]);
    expect(idsOf(container.plugs())).toEqual(['c']);
    await container.add({ paths: ['plugins/two.js'] });
    expect(idsOf(container.plugs())).toEqual(['b', 'c']);
  });
});

it('stops a disabled plug with its dependents, and starts them again when it is enabled', async () => {
  const { container, events } = await liveHost({
    'a.js': versioned('a', 'a'),
    'b.js': versioned('b', 'b', `inject: ['a']`),
  });
  let count = 0;
  const stopListening = container.on('change', () => count++);
  await container.disable('a');
  await container.disable('a');
  stopListening();
  await container.enable('a');
  expect(events).toEqual(['stop b', 'stop a', 'start a', 'start b']);
  expect(count).toBe(1);
});

it('adds classes, keeps one that waits for a dependency, and refuses one that would cost a working plug', async () => {
  const { container } = await liveHost({
    'a.js': versioned('a', 'a'),
    'b.js': versioned('b', 'b', `inject: ['a']`),
  });
  expect(
    await container.add({ modules: [plug('late', 'late', class {}, { inject: ['absent'] })] }),
  ).toMatchObject({ applied: true, added: [] });
  expect((await container.add({ modules: [plug('absent', 'absent', class {})] })).added).toEqual([
    'absent',
    'late',
  ]);
  expect(await container.add({ modules: [plug('rival', 'a', class {})] })).toMatchObject({
    applied: false,
    diagnostics: [{ code: 'AMBIGUOUS', id: 'b' }],
  });
});

it('loads texts that import each other, files and packages, and replaces them by name', async () => {
  const { app, container } = await liveHost({ 'a.js': versioned('a', 'a') }, { reloadable: false }, ['zod']);
  const rule = `import { Plug } from 'plugwell'; import { z } from 'zod';
    import { limit } from './lib/limit.js'; import { events } from './shared.js';
    @Plug('rule') export class Rule { events = events; allows(n: number): boolean { return z.number().max(limit).safeParse(n).success; } }`;
  expect(
    (await container.add({ sources: { 'rule.ts': rule, 'lib/limit.ts': 'export const limit: number = 5;' } }))
      .added,
  ).toEqual(['rule#Rule']);
  expect(container.resolve('rule').allows(7)).toBe(false);
  expect(container.resolve('rule').events).toBe((await import(app.at('shared.js'))).events);

  expect((await container.add({ sources: { 'lib/limit.ts': 'export const limit = 10;' } })).replaced).toEqual(
    ['rule#Rule'],
  );
  const refused = await container.add({ sources: { 'rule.ts': '\nexport class {{' } });
  expect(refused.diagnostics[0].message).toMatch(/^rule\.ts:2:\d+: could not be imported/);
  expect(container.resolve('rule').allows(7)).toBe(true);
  expect((await import('node:fs')).readdirSync(app.root).toSorted()).toEqual([
    'node_modules',
    'package.json',
    'plugins',
    'shared.js',
  ]);
});

it('keeps classes that are added one by one in that order, and takes none twice', async () => {
  const container = await start({ modules: [] });
  const numbers = Array.from({ length: 102 }, (_, at) => at);
  const classes = numbers.map((number) =>
    Plug('x')(
      class {
        number = number;
      },
    ),
  );
  for (const each of classes) await container.add({ modules: [each] });
  expect(container.resolveAll('x').map((each) => each.number)).toEqual(numbers);
  expect(container.plugs()[0].id).toBe('modules/x1-0');
  expect(await container.add({ modules: [classes[1]] })).toMatchObject({ added: [], removed: [] });
});

describe('an addition that is read by itself', () => {
  it('gets the same instances of what it needs, and stops before them', async () => {
    const stopped = [];
    const stopping = (name) =>
      class {
        constructor(readonly needed = undefined) {}
        onStop = () => stopped.push(name);
      };
    const container = await start({ modules: [plug('z', 'db', stopping('z'))] });
    const [db, scope] = [container.resolve('db'), container.createScope()];
    await container.add({ modules: [plug('a', 'user', stopping('a'), { inject: ['db'] })] });
    expect(container.resolve('user').needed).toBe(db);
    expect(scope.resolveAll('user')).toEqual([]);
    await container.dispose();
    expect(stopped).toEqual(['a', 'z']);
  });

  it('still finds an earlier export that it marks', async () => {
    class Late {}
    const container = await start({ modules: { early: { Late } } });
    const change = await container.add({ modules: { marker: async () => (Plug('x')(Late), {}) } });
    expect(change.added).toEqual(['early#Late']);
  });

  it('does not give the marks of an earlier plug to a subclass with no name', async () => {
    const Base = plug('base', 'x', class {});
    const container = await start({ modules: { base: { Base } } });
    const change = await container.add({ modules: { sub: { Base: (() => class extends Base {})() } } });
    expect([change.applied, idsOf(container.plugs())]).toEqual([true, ['base']]);
  });

  it('keeps the warnings about earlier classes', async () => {
    const container = await start({ modules: [class Unmarked {}] });
    await container.add({ modules: [plug('a', 'x', class {})] });
    expect([faultsOf(container), idsOf(container.plugs())]).toEqual([['NO_MATCH'], ['a']]);
  });
});
