import { expect, test } from 'vitest';
import { project } from '../support/project.js';

test.each([
  ['generated code', [], true],
  ['closures where generating code is forbidden', ['--disallow-code-generation-from-strings'], false],
])(
  'a class that is built thousands of times is wired, traced and blamed the same, by %s',
  async (_, flags, isGenerated) => {
    const seen = await project().host(
      `import { subscribe } from 'node:diagnostics_channel';
    import { Service, all, discover, value } from 'plugwell';
    let isBroken = false;
    const mark = (id, lifetime, inject, cls) => Service(id, { id, lifetime, inject })(cls);
    const container = await discover({
      onDiagnostic() {},
      provide: [value('zero', 0)],
      modules: [
        mark('one', 'singleton', [], class One {}),
        mark('leaf', 'transient', [], class Leaf { constructor() { if (isBroken) throw new Error('worn out'); } }),
        mark('shared', 'scoped', ['leaf'], class Shared { constructor(leaf) { this.leaf = leaf; } }),
        mark('root', 'transient', ['zero', 'one', 'leaf', 'shared', 'shared', all('one')], class Root {
          constructor(...given) { Object.assign(this, { given, stack: new Error().stack }); }
        }),
      ],
    });
    const build = (resolver = container.createScope()) => {
      try {
        const { given, stack } = resolver.resolve('root');
        return { parts: given.map((each) => each.constructor.name), shares: given[3] === given[4], isGenerated: /at .*construct\\d/.test(stack) };
      } catch (error) {
        return error.code;
      }
    };
    const first = build();
    for (let count = 0; count < 3000; count++) build();
    const [hot, unscoped] = [build(), build(container)];
    isBroken = true;
    const broken = [build(), container.diagnostics[0].code, container.diagnostics[0].id];
    isBroken = false;
    const traced = [];
    subscribe('plugwell:construct', ({ id }) => traced.push(id));
    build();
    console.log(JSON.stringify({ first, hot, unscoped, broken, traced }));`,
      { flags },
    );
    const wired = { parts: ['Number', 'One', 'Leaf', 'Shared', 'Shared', 'Array'], shares: true };
    expect(seen).toEqual({
      first: { ...wired, isGenerated: false },
      hot: { ...wired, isGenerated },
      unscoped: 'SCOPE_REQUIRED',
      broken: ['DEPENDENCY_REJECTED', 'CONSTRUCT_FAILED', 'leaf'],
      traced: ['leaf', 'leaf', 'shared', 'root'],
    });
  },
);
