import { cpSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { checkout, project } from '../support/project.js';

const frozen = (...parts) => path.join(import.meta.dirname, '838a614', ...parts);
const output = (file) => readFileSync(frozen('output', file), 'utf8');

function frozenApp() {
  const app = project({}, { packages: ['tsyringe', 'inversify', 'typescript'] });
  cpSync(frozen('app'), app.root, { recursive: true });
  return app;
}

const programs = readdirSync(frozen('output')).flatMap((file) => /.*(?=\.txt$)/.exec(file) ?? []);

test.each(programs)('%s.js prints what it printed with the release', async (name) => {
  expect(await frozenApp().node([`${name}.js`])).toEqual({
    code: 0,
    stderr: '',
    stdout: output(`${name}.txt`),
  });
});

/** The fields whose wording or value may change. */
const varying = {
  message: expect.any(String),
  notes: expect.any(Array),
  searched: expect.any(Array),
  milliseconds: expect.any(Number),
};

test('the command gives every field of JSON, and the exit code, that the release gave', async () => {
  const app = frozenApp();
  expect(await app.node(['unpack-installed.js'])).toMatchObject({ code: 0 });
  const env = { npm_config_userconfig: 'none', npm_config_offline: 'true', npm_config_cache: app.at('.npm') };
  const commands = JSON.parse(output('commands.json'), (key, value) =>
    key === 'directory' ? app.at(value.replace('<app>', '.')) : (varying[key] ?? value),
  );
  for (const { folder, args, ...expected } of commands) {
    const { code, stdout } = await app.node([path.join(checkout, 'dist/cli.js'), ...args], {
      cwd: app.at(folder),
      env,
    });
    expect({ code, report: JSON.parse(stdout) }, args.join(' ')).toMatchObject(expected);
  }
});
