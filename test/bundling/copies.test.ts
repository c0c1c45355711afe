import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';
import { checkout, project } from '../support/project.js';

const require = createRequire(import.meta.url);
const { exports } = JSON.parse(readFileSync(`${checkout}/package.json`, 'utf8'));
const entries = Object.values(exports)
  .filter((each) => each.types)
  .map((each) => each.node ?? each)
  .map((each) => [each.default, each.require]);

const load = (file) => require(`${checkout}/${file}`);

test.each(entries)('%s and %s export the same things, under their own names', (...files) => {
  const [esm, commonJs] = files.map(load);
  expect(Object.keys(commonJs).toSorted()).toEqual(Object.keys(esm).toSorted());
  // esbuild puts an underscore before the name of a class that mentions itself.
  const names = [esm, commonJs].flatMap(Object.values).map((each) => each.name);
  expect(names.filter((name) => name?.startsWith('_'))).toEqual([]);
});

describe.each([
  ['index.js', 'index.cjs'],
  ['index.cjs', 'index.js'],
])('a host on %s and a plug on %s', (hosts, plugs) => {
  test('agree on contracts, marks, dependencies and errors', async () => {
    const outcome = await project().host(`
      import { createRequire } from 'node:module';
      const load = (file) => createRequire(import.meta.url)('./node_modules/plugwell/dist/' + file);
      const [host, plug] = [load('${hosts}'), load('${plugs}')];
      const Part = plug.Service(plug.contract('app.Part'))(class {});
      const inject = [plug.all(plug.contract('app.Part')), plug.optional('absent'), plug.PlugContext];
      const Whole = plug.PlugDisplayName('Whole')(plug.Plug(plug.contract('app.Whole'), { id: 'whole', inject })(class {
        constructor(parts, absent, context) { this.needs = [parts.length, absent ?? null, context.id]; }
      }));
      const container = await host.discover({ modules: [Part, Whole], strict: true });
      const whole = container.resolve(host.contract('app.Whole'));
      const error = await container.resolveAsync('absent').catch((error) => error);
      console.log(JSON.stringify({
        areCopies: host.PlugError !== plug.PlugError,
        needs: whole.needs,
        name: host.describePlug(whole).displayName,
        errors: [error, new Error()].map((each) => each instanceof plug.PlugError),
      }));`);
    expect(outcome).toEqual({
      areCopies: true,
      needs: [1, null, 'whole'],
      name: 'Whole',
      errors: [true, false],
    });
  });
});
