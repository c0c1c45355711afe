import {
  Inject,
  Plug,
  PlugDescription,
  PlugDisplayName,
  contract,
  describePlug,
  later,
} from 'plugwell/decorators';
import { expect, it } from 'vitest';
import { project } from '../support/project.js';

it('returns the class, in any order, and describes it and its instances', () => {
  const marks = [Plug('x', { metadata: { a: 1 } }), PlugDisplayName('Name'), PlugDescription('Text')];
  for (const order of [marks, marks.toReversed()]) {
    class A {}
    expect(order.reduce((cls, mark) => mark(cls), A)).toBe(A);
    expect(describePlug(new A())).toEqual({ displayName: 'Name', description: 'Text', metadata: { a: 1 } });
    expect(describePlug(class B extends A {})).toEqual({
      displayName: 'B',
      description: undefined,
      metadata: {},
    });
  }
});

it('explains a contract that is constructed, and lets a class extend it', () => {
  const Exporter = contract('reports.Exporter');
  expect(() => new Exporter()).toThrow('reports.Exporter is a contract and cannot be constructed');
  expect(new (class extends Exporter {})()).toBeInstanceOf(Exporter);
});

it.each([
  [() => contract(''), 'the id must be a non-empty string'],
  [() => contract('a', { version: '1' }), 'the option "version" must be a version such as'],
  [
    () => Plug('a', { lifetme: 'scoped' })(class A {}),
    '@Plug on A: there is no option "lifetme". Did you mean "lifetime"?',
  ],
  [() => Plug('a', { lifetime: 'request' })(class A {}), "must be one of 'singleton', 'scoped', 'transient'"],
  [() => Plug(undefined)(class A {}), 'what it implements must be a contract'],
  [() => Plug('a')(Plug('b')(class A {})), 'already marked'],
  [() => PlugDisplayName(class {}), 'must be a string'],
  [() => PlugDisplayName('a')({}), 'must be a class'],
  [() => Inject('a')(class {}, 'field'), 'cannot be used on field'],
  [() => later('a'), 'must be a function'],
])('refuses a wrong use: %s', (use, message) => {
  expect(use).toThrow(message);
});

it.each([
  [
    'standard',
    {},
    '@Inject(Logger) #log!: Logger; @Inject(Logger) accessor other!: Logger; get log() { return this.#log; }',
  ],
  [
    'legacy',
    { experimentalDecorators: true },
    '@Inject(Logger) other!: Logger; constructor(@Inject(Logger) readonly log: Logger) {}',
  ],
  [
    'reflected',
    { experimentalDecorators: true, emitDecoratorMetadata: true },
    'constructor(readonly log: Logger, readonly other: Logger, readonly size = 1) {}',
  ],
])('injects in the %s style', async (_, compilerOptions, body) => {
  const app = project({
    'tsconfig.json': { compilerOptions },
    'plugins/a.ts': `import { Inject, Plug, Service, contract } from 'plugwell/decorators';
      interface Logger { name: string }
      const Logger = contract<Logger>('Logger');
      @Service(Logger) export class Quiet { name = 'quiet'; }
      export class Base { ${body} }
      @Plug('a') export class Own { ${body} }
      @Plug('a') export class Heir extends Own {}`,
  });
  const names = await app.host(`import { discover } from 'plugwell';
    const container = await discover({ paths: ['plugins'], strict: true });
    console.log(JSON.stringify(container.resolveAll('a').flatMap((each) => [each.log.name, each.other.name])));`);
  expect(names).toEqual(Array(4).fill('quiet'));
});

it('reports a decorator without parentheses, and an unmarked class that the host passes', async () => {
  const app = project({
    'plugins/legacy/tsconfig.json': { compilerOptions: { experimentalDecorators: true } },
    'plugins/legacy/a.ts': `import { Plug } from 'plugwell'; @Plug export class A {}`,
    'plugins/standard.ts': `import { Service } from 'plugwell'; @Service export class B {}`,
  });
  const messages = await app.host(`import { discover } from 'plugwell';
    const { diagnostics } = await discover({ paths: ['plugins'], modules: [class C {}] });
    console.log(JSON.stringify(diagnostics.map((each) => each.message.split('\\n')[0])));`);
  expect(messages).toEqual([
    'plugins/legacy/a.ts: The class A was left out: its decorator has no parentheses.',
    'plugins/standard.ts: The class B was left out: its decorator has no parentheses.',
    'The option "modules" holds the class C, which is not marked and fits no convention.',
  ]);
});
