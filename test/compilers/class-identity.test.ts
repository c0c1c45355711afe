import { expect, test } from 'vitest';
import { decorated, installCopy, legacy, runVitest } from '../finding/fixtures.js';
import { project } from '../support/project.js';

const files = {
  'base.ts': 'export abstract class Base { kind: string = "base"; }',
  'plugins/a.ts': `import { Plug } from 'plugwell/decorators'; import { Base } from '../base.js';
    @Plug() export class A extends Base {}`,
};
const discovering = `discover({ paths: ['plugins'], strict: true })`;

test.each([
  ['module', '--import=tsx'],
  ['commonjs', '--import=tsx'],
  ['commonjs', '--require=tsx/cjs'],
])('finds the classes that a %s host imported under %s', async (type, flag) => {
  const main = `import { discover } from 'plugwell'; import { Base } from './base.js'; import { A } from './plugins/a.js';
    ${discovering}.then((c) => console.log(c.resolveAll(Base).map((each) => each instanceof A).join()));`;
  const app = project({ ...files, 'package.json': { type }, 'main.ts': main }, { packages: ['tsx'] });
  installCopy(app);
  expect(await app.node([flag, 'main.ts'])).toMatchObject({ code: 0, stdout: 'true\n' });
});

test("finds the classes that a user's vitest run imported, from the installed package", async () => {
  const check = (imports, cls) => `import { expect, test } from 'vitest'; import { discover } from 'plugwell';
    import { Base } from './base.js'; ${imports}
    test('same classes', async () => {
      const container = await discover({ root: import.meta.dirname, paths: ['plugins'], strict: true });
      expect(container.resolveAll(Base)).toEqual([expect.any(${cls})]);
    });`;
  const app = project({}, { packages: ['vitest'] });
  const folders = {
    legacy: {
      'tsconfig.json': { compilerOptions: legacy },
      'a.test.ts': check(`import { A } from './plugins/a.js';`, 'A'),
    },
    standard: { 'a.test.ts': check('', 'Base') },
    untyped: { 'package.json': {}, 'a.test.ts': check('', 'Base') },
  };
  for (const [folder, more] of Object.entries(folders))
    for (const [file, text] of Object.entries({ ...files, ...more }))
      app.write({ [`${folder}/${file}`]: text });
  installCopy(app);
  const { stdout, stderr } = await runVitest(app);
  expect(stdout + stderr).toMatch(/Tests +3 passed \(3\)/);
});

test.runIf(process.features.typescript).each(['module', undefined])(
  "shares classes with a host under Node's own type stripping, package type %s",
  async (type) => {
    const app = project({
      ...files,
      'package.json': { type },
      'plugins/b.ts': `import { Plug } from 'plugwell'; import { Base } from '../base.ts';
        export class B extends Base {} Plug()(B);`,
      'plugins/c.ts': decorated('C'),
      'main.ts': `import { discover } from 'plugwell'; import { Base } from './base.ts'; import { B } from './plugins/b.ts';
        console.log((await ${discovering}).resolveAll(Base).map((each) => each instanceof B).join());`,
    });
    expect(await app.node(['main.ts'])).toMatchObject({ code: 0, stdout: 'false,true\n' });
  },
);
