import path from 'node:path';
import { expect, it } from 'vitest';
import { checkout, project } from '../support/project.js';

// Each wrong use is marked, and tsc fails on a mark that has no error under it.
const source = `
import { Inject, Plug, PlugDisplayName, Service, all, contract, described, discover, factory, later, optional, value, wrapped } from 'plugwell';
import { PlugContext, calls, current, one } from 'plugwell';
import type { Calls, Described } from 'plugwell';
import { z } from 'zod';

interface Exporter { render(): string }
const Exporter = contract<Exporter, { extension: string }>('Exporter', { members: ['render'] });
interface Logger { log(line: string): void }
const Logger = contract<Logger>('Logger');
abstract class Shape { abstract area(): number }
const Settings = z.object({ width: z.number() });

// @ts-expect-error
contract<Logger>('Logger', { members: ['write'] });

@Plug(Exporter, {
  metadata: { extension: 'csv' },
  settings: Settings,
  inject: [Logger, all(Shape), optional(Logger), later(() => Partner), Settings, 'port', described(Exporter), wrapped(Exporter)],
})
@PlugDisplayName('Fine')
class Fine implements Exporter {
  @Inject(Logger) field!: Logger;
  constructor(a: Logger, b: Shape[], c: Logger | undefined, d: () => Partner, e: { width: number }, f: number,
    g: readonly Described<Exporter, { extension: string }>[], h: Exporter) {}
  render() { return ''; }
  static extra = 1;
}
@Service({ inject: [later(() => Fine)] })
class Partner { constructor(readonly fine: () => Fine) {} }
@Plug([Logger, Shape, 'name']) class Several extends Shape { log() {} area() { return 0; } }
@Plug() class Reflected { constructor(log: Logger) {} }
Plug(Exporter)(Fine).extra satisfies number;

// @ts-expect-error
@Plug(Exporter) class Lacking {}
// @ts-expect-error
@Plug([Exporter, Logger]) class Half { render() { return ''; } }
// @ts-expect-error
@Plug(Logger, { inject: [Exporter] }) class WrongType { constructor(log: Logger) {} log() {} }
// @ts-expect-error
@Plug(Logger, { inject: [] }) class TooFew { constructor(log: Logger) {} log() {} }
// @ts-expect-error
@Plug(Logger, { inject: [Logger, Logger] }) class TooMany { constructor(log: Logger) {} log() {} }
// @ts-expect-error
@Plug({ inject: [optional(Logger)] }) class NotOptional { constructor(log: Logger) {} }
// @ts-expect-error
@Plug({ inject: [Settings] }) class WrongSettings { constructor(settings: { width: string }) {} }
// @ts-expect-error
@Plug(Exporter, { metadata: { extension: 1 } }) class WrongMetadata { render() { return ''; } }
// @ts-expect-error
value(Logger, 'text');
// @ts-expect-error
factory(Logger, (exporter: Logger) => exporter, { inject: [Exporter] });

const Command = contract<(path: string) => void, { keys: string }>('Command');
@Service({ inject: [PlugContext, calls(Logger), current(Logger), one(Logger, { id: 'a' }), optional(Logger, { id: 'a' })] })
class Files {
  constructor(context: PlugContext, a: Calls<Logger>, b: () => Logger, c: Logger, d?: Logger) { context.signal.aborted satisfies boolean; }
  @Plug(Command, { metadata: { keys: 'O' } }) @PlugDisplayName('Open') open(path: string) {}
  @Plug(Command) private close() {}
  @Plug('name') named(count: number) {}
  // @ts-expect-error
  @Plug(Command) wrongParameter(path: number) {}
  // @ts-expect-error
  @Plug(Command) narrowParameter(path: 'a') {}
  // @ts-expect-error
  @Plug(Command) extraParameter(path: string, more: string) {}
  // @ts-expect-error
  @Plug(Logger) noFunction() {}
  // @ts-expect-error
  @Plug(Command, { inject: [Logger] }) injects() {}
}
Plug(Command)(Files.prototype, 'open');
// @ts-expect-error
Plug(Command)(Files.prototype, 'named');
// @ts-expect-error
Plug(Command)(Files.prototype, 'absent');
// @ts-expect-error
all(Logger, { id: 'a' });
[Logger].map(optional) satisfies ReturnType<typeof optional<typeof Logger>>[];

const container = await discover({ provide: [value('port', 1), factory(Logger, async (one) => ({ log: () => one.render() }), { inject: [Exporter] })] });
container.resolveAll(Exporter, { where: ({ metadata }) => metadata.extension === 'csv' }) satisfies readonly Exporter[];
container.resolve(Shape) satisfies Shape;
container.resolve<number>('port') satisfies number;
container.plugs(Exporter)[0].metadata.extension satisfies string;
// @ts-expect-error
container.resolve('port') satisfies number;
// @ts-expect-error
container.resolveAll(Exporter).push(container.resolve(Exporter));
{ await using scope = container.createScope(); }
`;

it.for([
  ['standard', {}, 'class WrongField {\n// @ts-expect-error\n@Inject(Logger) field!: Exporter }'],
  [
    'legacy',
    { experimentalDecorators: true },
    'class Parameter { constructor(@Inject(Logger) log: Logger) {} }',
  ],
])('has the compiler accept right uses and reject wrong ones in the %s style', async ([, style, extra]) => {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'nodenext',
    target: 'esnext',
    types: [],
    ...style,
  };
  const app = project(
    { 'tsconfig.json': { compilerOptions }, 'uses.ts': source + extra },
    { packages: ['zod'] },
  );
  expect(await app.node([path.join(checkout, 'node_modules/typescript/bin/tsc')])).toMatchObject({
    code: 0,
    stdout: '',
  });
});
