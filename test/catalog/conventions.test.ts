import { Plug, contract } from 'plugwell';
import { expect, test } from 'vitest';
import { warmPlugwell } from '../cli/command.js';
import { faultsOf, idsOf, start } from '../support/plugs.js';
import { project } from '../support/project.js';

test('gives each class the tokens and the lifetime of its convention, unless its mark has a lifetime', async () => {
  const Kept = Plug('other', { lifetime: 'singleton' })(
    class Kept {
      run() {}
    },
  );
  const modules = {
    'a.js': {
      Csv: class Csv {
        run() {}
      },
      Skipped: class Skipped {
        run() {}
      },
      Kept,
    },
  };
  const token = (type, file) => (type.name === 'Skipped' ? undefined : [type.name, file]);
  const container = await start({ modules, conventions: [{ token, lifetime: 'transient' }] });
  expect(idsOf(container.plugs('a.js'))).toEqual(['a#Csv', 'a#Kept']);
  expect(container.resolve('Csv')).not.toBe(container.resolve('Csv'));
  expect(container.resolve('Kept')).toBe(container.resolve('other'));
  expect(container.diagnostics).toEqual([]);
});

test.for([
  ['a token that is none', { token: () => 5 }, 'must be a contract'],
  ['an asynchronous match', { contract: 'x', match: async () => false }, 'cannot be asynchronous'],
])('refuses %s, and names the class', async ([, convention, reason]) => {
  const container = await start({
    modules: {
      'a.js': {
        Csv: class Csv {
          run() {}
        },
      },
    },
    conventions: [convention],
  });
  expect(faultsOf(container)).toEqual(['INVALID_OPTION a.js']);
  expect(container.diagnostics[0].message).toMatch(new RegExp(`Csv.*${reason}`));
});

test('warns of a class that a convention would take but for its mark', async () => {
  const modules = {
    'a.js': {
      Saver: Plug('saver')(
        class Saver {
          load() {}
        },
      ),
      Both: Plug(['saver', 'loader'])(
        class Both {
          load() {}
        },
      ),
    },
  };
  const container = await start({
    modules,
    conventions: [{ contract: 'loader', match: (cls) => 'load' in cls.prototype }],
  });
  expect(idsOf(container.plugs('loader'))).toEqual(['a#Both']);
  expect(container.diagnostics).toMatchObject([
    { severity: 'warning', message: expect.stringMatching(/Saver.*loader/) },
  ]);
});

test('keeps tokens and lifetimes in a built catalog, for a host that has no conventions', async () => {
  const app = project({
    'tokens.js': `export const Unique = Symbol('unique');`,
    'plugins/csv.js': `import '../tokens.js'; export class Csv { run() {} }`,
    'plugwell.config.js': `import { Unique } from './tokens.js';
      export default { paths: ['plugins'], conventions: [{ token: (type) => [type.name, Unique], lifetime: 'transient' }] };`,
  });
  await warmPlugwell(app, 'build');
  const { Unique } = await import(app.at('tokens.js'));
  const container = await start({ catalog: await import(app.at('plugwell.catalog.mjs')), lazy: true });
  expect(await container.resolveAsync('Csv')).not.toBe(await container.resolveAsync(Unique));
  expect(container.diagnostics).toEqual([]);
});

test('keeps the lifetime of a convention in a lazy host', async () => {
  const app = project({ 'plugins/csv.js': 'export class Csv { run() {} }' });
  const conventions = [{ contract: contract('Job', { members: ['run'] }), lifetime: 'transient' }];
  const container = await start({ root: app.root, paths: ['plugins'], conventions, lazy: true });
  expect(container.plugs()).toMatchObject([{ state: 'listed' }]);
  const resolve = () => container.resolveAsync(conventions[0].contract);
  expect(await resolve()).not.toBe(await resolve());
});
