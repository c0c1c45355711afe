import { expect, test } from 'vitest';
import { project } from '../support/project.js';
import { ask, legacy } from './fixtures.js';

const body = (other) =>
  `{ constructor(other) { this.other = other; } run() { return this.other().constructor === ${other}; } }`;
const imports = (other, end) =>
  `import { Plug, later } from 'plugwell'; import { ${other} } from './${other}.${end}';`;
const typeScript = (own, other, ask) =>
  `${imports(other, 'js')}\n@Plug({ inject: [${ask(other)}] }) export class ${own} ${body(other)}`;

const forms = {
  ESM: [
    'js',
    {},
    (own, other, ask) =>
      `${imports(other, 'js')} export class ${own} ${body(other)} Plug({ inject: [${ask(other)}] })(${own});`,
  ],
  CommonJS: [
    'cjs',
    {},
    (own, other, ask) =>
      `const { Plug, later } = require('plugwell'); const them = require('./${other}.cjs');
     class ${own} ${body(`them.${other}`)} exports.${own} = Plug({ inject: [${ask(`them.${other}`)}] })(${own});`,
  ],
  'standard TypeScript': ['ts', {}, typeScript],
  'legacy TypeScript': ['ts', { 'tsconfig.json': { compilerOptions: legacy } }, typeScript],
  'TypeScript as CommonJS': ['ts', { 'package.json': { type: 'commonjs' } }, typeScript],
};

test.each(Object.keys(forms))(
  '%s files that import each other work with later, or show the cycle',
  async (name) => {
    const [end, files, source] = forms[name];
    const app = project(files);
    for (const [own, other] of ['AB', 'BA']) {
      app.write({
        [`later/${own}.${end}`]: source(own, other, (cls) => `later(() => ${cls})`),
        [`direct/${own}.${end}`]: source(own, other, (cls) => cls),
      });
    }
    const [later, direct] = await ask(
      app,
      `[await run({ paths: ['later'] }), await look({ paths: ['direct'] })]`,
    );
    expect(later).toEqual({ A: true, B: true, faults: [] });
    expect(direct.ids).toEqual([]);
    expect(direct.faults[0].message).toMatch(
      /import each other: direct\/(\w)\.\w+ → direct\/\w\.\w+ → direct\/\1.*later/,
    );
  },
);
