import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { Plug } from 'plugwell';
import * as v from 'valibot';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { warmPlugwell } from '../cli/command.js';
import { faultsOf, idsOf, plug, start } from '../support/plugs.js';
import { project } from '../support/project.js';

const schemaOf = (validate) => ({ '~standard': { version: 1, validate } });
const secret = 'Hunter2-Correct"Horse';

test.for([
  ['valibot quotes it', v.object({ key: v.number() }), secret, /key: Invalid type: Expected number/],
  ['it is a number', v.object({ key: v.string() }), 86753, /Expected string/],
  [
    'it was changed first',
    v.object({
      key: v.pipe(
        v.string(),
        v.transform((text) => btoa(text)),
        v.email(),
      ),
    }),
    secret,
    /Invalid email/,
  ],
  [
    'a refinement quotes it',
    z.object({
      key: z.string().refine(() => false, { error: ({ input }) => `${JSON.stringify(input)} is weak` }),
    }),
    secret,
    /is weak/,
  ],
  ['a parser throws with a part of it', schemaOf(({ key }) => JSON.parse(key)), secret, /threw: .*JSON/],
])('keeps a value out of the diagnostic when %s', async ([, settings, key, reason]) => {
  const container = await start({
    modules: [plug('a', 'x', class {}, { settings })],
    settings: { a: { key } },
  });
  expect(faultsOf(container)).toEqual(['INVALID_SETTINGS a']);
  expect(container.diagnostics[0].message).toMatch(reason);
  expect(inspect(container.diagnostics, { depth: null, showHidden: true })).not.toMatch(
    /hunter|horse|86753|SHVudGVy/i,
  );
});

test('gives up on schemas that never answer, and starts the rest', async () => {
  const settings = schemaOf(() => new Promise(() => {}));
  const modules = [
    ...['a', 'b'].map((id) => plug(id, 'x', class {}, { settings })),
    Plug('x', { id: 'good' })(class {}),
  ];
  const container = await start({ modules, timeout: 20 });
  expect([idsOf(container.plugs()), faultsOf(container)]).toEqual([['good'], ['TIMEOUT a', 'TIMEOUT b']]);
});

test('serves the JSON Schema from a built catalog with no import, and stores no value', async () => {
  const app = project(
    {
      'plugins/mail.js': `import { Plug } from 'plugwell/decorators';
        import { z } from 'zod';
        const settings = z.object({ key: z.string(), since: z.date().optional() });
        export default Plug('x', { id: 'mail', settings, inject: [settings] })(class { constructor({ key }) { this.key = key; } });`,
      'plugwell.config.json': { paths: ['plugins'], settings: { mail: { key: secret } } },
    },
    { packages: ['zod'] },
  );
  await warmPlugwell(app, 'build');
  expect(readFileSync(app.at('plugwell.catalog.mjs'), 'utf8')).not.toContain('Hunter');
  const container = await start({ catalog: await import(app.at('plugwell.catalog.mjs')), lazy: true });
  expect(await container.settingsSchema('mail')).toMatchObject({
    properties: { key: { type: 'string' } },
    required: ['key'],
  });
  expect(container.plugs()).toMatchObject([{ state: 'listed' }]);

  expect(await container.configure('mail', { key: 1 })).toMatchObject({ applied: false });
  await expect(container.resolveAsync('x')).rejects.toMatchObject({ code: 'INVALID_SETTINGS' });
  await container.configure('mail', { key: 'new' });
  expect(await container.configure('mail', {})).toMatchObject({ applied: false });
  expect((await container.resolveAsync('x')).key).toBe('new');
});

test('keeps a value out of what the plug itself throws, and leaves other errors as they are', async () => {
  const settings = z.object({ url: z.string() });
  const innocent = new Error('the disk is full');
  const failing = (id, type) => plug(id, 'x', type, { settings, inject: [settings] });
  class Caller {
    constructor({ url }) {
      this.url = url;
    }
    run() {
      throw new Error(`cannot reach ${this.url}`);
    }
  }
  Plug('command')(Caller.prototype, 'run');
  const modules = [
    failing(
      'a',
      class {
        constructor({ url }) {
          throw new Error(`cannot reach ${url}`);
        }
      },
    ),
    failing(
      'b',
      class {
        constructor({ url }) {
          this.onStart = () => Promise.reject(Object.assign(new Error('refused'), { url }));
        }
      },
    ),
    failing(
      'c',
      class {
        constructor() {
          throw innocent;
        }
      },
    ),
    failing('d', Caller),
  ];
  const given = Object.fromEntries(['a', 'b', 'c', 'd'].map((id) => [id, { url: 'db://hunter2@host' }]));
  const container = await start({ modules, settings: given });
  container.resolveAll('x');
  container.calls('command').eachSync((command) => command());
  const byId = Object.fromEntries(container.diagnostics.map((each) => [each.id, each]));
  expect(Object.keys(byId).toSorted()).toEqual(['a', 'b', 'c', 'd.run']);
  expect(byId.a.message).toContain('cannot reach ***');
  expect(byId.c.cause).toBe(innocent);
  expect(inspect(container.diagnostics, { depth: null })).not.toContain('hunter2');
});
