import { expect, test } from 'vitest';
import { project } from '../support/project.js';
import { ask, esm } from './fixtures.js';

const options = `{ "paths": ["plugins"], "ignore": ["plugins/b.js"] }`;
const typed = `enum Unused { a }\nconst options: object = ${options};\nexport default options;`;

/** Discovers with no source named, in one folder for each set of files. Gives the ids, or the error. */
function discoverIn(sets, given = '{}') {
  const app = project();
  for (const [index, files] of sets.entries()) {
    const all = { 'plugins/a.js': esm('A'), 'plugins/b.js': esm('B'), 'src/.keep': '', ...files };
    for (const [file, text] of Object.entries(all)) app.write({ [`${index}/${file}`]: text });
    app.write({ [`${index}/plugins/package.json`]: { type: 'module' } });
  }
  return ask(
    app,
    `Promise.all(${JSON.stringify([...sets.keys()])}.map((index) =>
      look({ root: index + '/src', paths: undefined, ...${given} })
        .then(({ ids, faults }) => [...ids, ...faults.map((each) => each.code)], (error) => error.code + ' ' + error.message)))`,
  );
}

test('reads every form of config, with paths relative to it', async () => {
  const sets = [
    { 'plugwell.config.ts': typed },
    { 'plugwell.config.ts': typed, 'package.json': {} },
    { 'plugwell.config.mts': typed },
    { 'plugwell.config.js': `export default ${options}` },
    { 'plugwell.config.js': `module.exports = ${options}`, 'package.json': {} },
    { 'plugwell.config.mjs': `#!/usr/bin/env node\r\nexport default ${options}` },
    { 'plugwell.config.json': `\uFEFF${options}\r\n` },
    { 'plugwell.config.json': Buffer.from(`\uFEFF${options}`, 'utf16le') },
    { 'package.json': `{ "plugwell": ${options} }` },
    { 'package.json': { plugwell: { paths: ['nowhere'] } }, 'plugwell.config.json': options },
  ];
  expect(await discoverIn(sets)).toEqual(sets.map(() => ['plugins/a#A']));
});

test('lets the call override the config, and reads none when the call names a source', async () => {
  const sets = [{ 'plugwell.config.json': options }];
  expect(await discoverIn(sets, '{ ignore: [] }')).toEqual([['plugins/a#A', 'plugins/b#B']]);
  expect(await discoverIn(sets, '{ modules: [] }')).toEqual([[]]);
});

test('says what is wrong with a config, and where', async () => {
  const seen = await discoverIn([
    { 'plugwell.config.json': '{\n "paths": ["plugins"],\n}' },
    { 'plugwell.config.json': '{\n "paths": [\n plugins]\n}' },
    { 'plugwell.config.ts': '\nexport default {{' },
    { 'plugwell.config.json': { path: ['plugins'] } },
    { 'plugwell.config.js': 'export const paths = [];' },
    { 'package.json': {} },
  ]);
  expect(seen).toEqual([
    expect.stringMatching(/^IMPORT_FAILED .*plugwell\.config\.json:3:1/),
    expect.stringMatching(/^IMPORT_FAILED .*plugwell\.config\.json:3:2/),
    expect.stringMatching(/^IMPORT_FAILED .*plugwell\.config\.ts:2/),
    expect.stringMatching(/^INVALID_OPTION .*plugwell\.config\.json.*"path"/),
    expect.stringMatching(/^INVALID_OPTION .*no default export/),
    ['NO_MATCH'],
  ]);
});
