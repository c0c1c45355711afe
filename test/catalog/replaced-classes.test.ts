import { Plug, Service, describePlug, value } from 'plugwell';
import { expect, test } from 'vitest';
import { warmPlugwell } from '../cli/command.js';
import { faultsOf, idsOf, start } from '../support/plugs.js';
import { project } from '../support/project.js';

const replacers = {
  Anonymous: 'class extends Base {}',
  Named: 'class Wrapper extends Base { constructor(...args: any[]) { super(...args); } }',
  Renamed: `Object.defineProperty(class extends Base {}, 'name', { value: Base.name })`,
  Proxied: 'new Proxy(Base, { construct: (type, args) => new type(...args) })',
  Func: 'Object.assign(function (...args: any[]) { return new Base(...args); }, { prototype: Base.prototype })',
};

/** A file for each decorator in each position, whose class is exported by name or by default. */
function plugins(style) {
  const files = Object.keys(replacers).flatMap((replacer) =>
    [0, 1, 2].flatMap((position) =>
      ['', 'default'].map((kind) => {
        const marks = [
          `@PlugDescription('kept')`,
          `@Plug('x', ${style === 'legacy' ? '{}' : `{ inject: ['first'] }`})`,
        ];
        return [
          `plugins/${replacer}${position}${kind}.ts`,
          `import { Inject, Plug, PlugDescription } from 'plugwell/decorators';
          import { ${replacer} } from '../replacers.js';
          ${marks.toSpliced(position, 0, `@${replacer}`).join(' ')}
          export ${kind} class Report {
            @Inject('second') second!: string;
            constructor(${style === 'legacy' ? `@Inject('first')` : ''} readonly first: string) {}
            @Plug('command') run() { return this.first + this.second; }
          }`,
        ];
      }),
    ),
  );
  const decorators = Object.entries(replacers).map(
    ([name, body]) => `export const ${name} = (Base: any, _context?: unknown): any => ${body};`,
  );
  return {
    ...Object.fromEntries(files),
    'replacers.ts': decorators.join('\n'),
    'tsconfig.json': { compilerOptions: { experimentalDecorators: style === 'legacy' } },
  };
}

test.for([
  ['standard', false],
  ['legacy', false],
  ['legacy', true],
])('keeps a plug that a decorator replaces, in any position (%s, lazy: %s)', async ([style, lazy]) => {
  const app = project(plugins(style));
  const provide = [value('first', '1'), value('second', '2')];
  const container = await start({ root: app.root, paths: ['plugins'], provide, lazy });
  const instances = await container.resolveAllAsync('x');
  const commands = await container.resolveAllAsync('command');
  expect(container.diagnostics).toEqual([]);
  const seen = container.plugs('x').map((each) => `${each.file} ${each.displayName} ${each.description}`);
  const files = Object.keys(plugins(style)).filter((each) => each.startsWith('plugins/'));
  expect(seen.toSorted()).toEqual(files.map((file) => `${file} Report kept`).toSorted());
  expect([...instances.map((each) => each.run()), ...commands.map((run) => run())]).toEqual(
    Array(60).fill('12'),
  );
  expect(new Set(instances.map((each) => describePlug(each).displayName))).toEqual(new Set(['Report']));
});

test('takes no ordinary subclass of a plug for a replacement', async () => {
  const app = project({
    'base.js': `import { Plug } from 'plugwell/decorators';
      export class Report {}
      Plug('x')(Report);
      export const mixin = (Base) => class extends Base {};`,
    'plugins/named.js': `import { Report } from '../base.js'; export class Monthly extends Report {}`,
    'plugins/default.js': `import { Report } from '../base.js'; export default class Weekly extends Report {}`,
    'plugins/nameless.js': `import { Report } from '../base.js'; export default class extends Report {}`,
    'plugins/namesake.js': `import * as base from '../base.js'; export class Report extends base.Report {}`,
    'plugins/mixed.js': `import { Report, mixin } from '../base.js'; export const Mixed = mixin(Report);`,
    'plugins/local.js': `import { Plug } from 'plugwell/decorators';
      class Local {}
      Plug('x')(Local);
      export default class Child extends Local {}`,
  });
  const container = await start({ root: app.root, paths: ['plugins'] });
  expect([idsOf(container.plugs()), faultsOf(container)]).toEqual([[], []]);
});

test('warns when a function that keeps nothing of a marked class is exported in its place', async () => {
  const Marked = Plug('x')(class Hidden {});
  const wrapper = () => new Marked();
  const container = await start({ modules: { 'hidden.js': { Hidden: wrapper } } });
  expect(faultsOf(container)).toEqual(['NOT_EXPORTED hidden.js']);
});

test('gives a base its dependencies through whatever constructor hands them on', async () => {
  class Base {
    constructor(a, b) {
      this.got = [a, b];
    }
  }
  Service({ id: 'base', inject: ['a', 'b'] })(Base);
  const subclass = (body) => new Function('Base', `return class extends Base { ${body} }`)(Base);
  const modules = [
    Plug('x')(subclass('/* no constructor() { super() } */')),
    Plug('x')(subclass('constructor(...rest) { super("own", ...rest); }')),
    Plug('x', { inject: ['c'] })(subclass('constructor(c, ...rest) { super(...rest); this.got.push(c); }')),
    Plug('x')(subclass('constructor(a = "default") { super(a, "own"); }')),
  ];
  const provide = ['a', 'b', 'c'].map((each) => value(each, each));
  const container = await start({ modules, provide, strict: true });
  expect(container.resolveAll('x').map((each) => each.got.join())).toEqual([
    'a,b',
    'own,b',
    'a,b,c',
    'default,own',
  ]);
});

test('keeps a replaced plug in a catalog, whatever a minifier has called the classes since', async () => {
  const source = (name) => `import { Plug } from 'plugwell/decorators';
    import { replace } from '../replace.js';
    export default replace(Plug('x')(class ${name} { run() {} }));`;
  const app = project({
    'replace.js': 'export const replace = (Base) => class Wrapper extends Base {};',
    'plugins/report.js': source('Report'),
    'out/report.js': source('r'),
  });
  await warmPlugwell(app, 'build', 'plugins');
  const { default: built } = await import(app.at('plugwell.catalog.mjs'));
  const container = await start({
    catalog: { ...built, imports: { 'plugins/report.js': () => import(app.at('out/report.js')) } },
  });
  expect([container.plugs('x').map((each) => each.displayName), faultsOf(container)]).toEqual([
    ['Report'],
    [],
  ]);
});
