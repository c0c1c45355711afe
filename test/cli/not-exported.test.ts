import { transformSync as swc } from '@swc/core';
import { transformSync as esbuild } from 'esbuild';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { project } from '../support/project.js';
import { report } from './fixtures.js';

const head = `import { Plug, PlugDisplayName, Service } from 'plugwell';\n`;

/** The place and the class of each warning. Every file must import. */
async function warningsFor(files) {
  const app = project(
    Object.fromEntries(Object.entries(files).map(([name, text]) => [`plugins/${name}`, text])),
  );
  const { diagnostics } = await report(app, 'check', 'plugins');
  expect(diagnostics.filter((each) => each.code === 'IMPORT_FAILED')).toEqual([]);
  return diagnostics
    .filter((each) => each.code === 'NOT_EXPORTED')
    .map(({ message }) => /^plugins\/(\S+): (?:The class (\S+))?/.exec(message).slice(1).join(' ').trim());
}

test('warns of a marked class that its file keeps to itself, with its line', async () => {
  expect(
    await warningsFor({
      'a.ts': `// ünïcödé 漢字漢字漢字漢字漢字漢字漢字漢字\n${head}@Plug()\nclass A {}\n\n\n`,
      'b.ts': `${head}@Service() class Store {}\n@Plug([], { inject: [Store] }) export class B { constructor(s: Store) {} }`,
      'c.js': `#!/usr/bin/env node\nimport { Plug as Mark } from 'plugwell/decorators';\nclass C {}\nMark()(C);`,
      'd.js': `import * as p from 'plugwell';\nconst D = p.PlugDisplayName('D')(p.Plug()(class {}));`,
      'e.cjs': `const { Plug } = require('plugwell');\nPlug()(class {});`,
      'f.js': `${head}const F = Plug()(class {});\nexport default [F];`,
      'g.ts': `${head}@Plug() class G {}\nexport type { G };`,
    }),
  ).toEqual(['a.ts:4 A', 'b.ts:2 Store', 'c.js:3 C', 'd.js:2 D', 'e.cjs:2', 'f.js:2 F', 'g.ts:2 G']);
});

test('raises no false alarm', async () => {
  expect(
    await warningsFor({
      'a.ts': `${head}@Plug() class A {}\nexport { A as Renamed };`,
      'b.ts': `${head}@Plug() class B {}\nexport default B;`,
      'c.js': `${head}class C {}\nconst Marked = Plug()(C);\nexport { Marked };`,
      'd.js': `${head}export class D {}\nPlug()(D);`,
      'e.cjs': `const { Plug } = require('plugwell');\nconst E = Plug()(class {});\nObject.assign(exports, { E });`,
      'f.js': `${head}const make = () => Plug()(class {});\nexport const F = make();`,
      'g.ts': `import 'plugwell';\nconst Service = () => (cls: any) => cls;\n@Service() class G {}`,
      'h.js': `${head}// @Plug() class H {}\nconst text = 'Plug()(class {})';`,
      'i.js': `${head}import { D } from './d.js';\nPlugDisplayName('D')(D);`,
      'j.cjs': `const { Plug } = require('plugwell');\nconst J = Plug()(class {});\nmodule.exports = J;`,
      'k.ts': `${head}@Plug() class K {}\nconst same = (cls: any) => class extends cls {};\nexport default Plug()(same(K));`,
    }),
  ).toEqual([]);
});

test('reads what tsc, esbuild and swc compile, as ES modules and CommonJS', async () => {
  const source = `${head}@Service() class Kept { static self = () => Kept; }
    @Plug([], { inject: [Kept] }) export class Shown { constructor(kept: Kept) {} }
    @Plug() class Later {}\nexport { Later as Renamed };\n@Plug() export default class Main {}`;
  const files = {};
  for (const extension of ['mjs', 'cjs']) {
    const isEsm = extension === 'mjs';
    for (const experimentalDecorators of [true, false]) {
      const name = `${experimentalDecorators ? 'legacy' : 'standard'}.${extension}`;
      const compilerOptions = {
        experimentalDecorators,
        emitDecoratorMetadata: experimentalDecorators,
        target: 'es2022',
      };
      files[`tsc-${name}`] = ts.transpile(source, {
        ...compilerOptions,
        module: isEsm ? 'esnext' : 'commonjs',
      });
      const format = isEsm ? 'esm' : 'cjs';
      files[`esbuild-${name}`] = esbuild(source, {
        loader: 'ts',
        target: 'es2022',
        format,
        tsconfigRaw: { compilerOptions },
      }).code;
    }
    files[`swc-legacy.${extension}`] = swc(source, {
      module: { type: isEsm ? 'es6' : 'commonjs' },
      jsc: {
        target: 'es2022',
        parser: { syntax: 'typescript', decorators: true },
        transform: { legacyDecorator: true },
      },
    }).code;
  }
  const warnings = (await warningsFor(files)).map((each) => each.replace(/:\d+/, ''));
  expect(warnings).toEqual(
    Object.keys(files)
      .toSorted()
      .map((name) => `${name} Kept`),
  );
});
