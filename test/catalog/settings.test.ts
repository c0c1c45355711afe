import { inspect } from 'node:util';
import { Plug } from 'plugwell';
import * as v from 'valibot';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { faultsOf, idsOf, plug, start } from '../support/plugs.js';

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
