import { Inject, Plug, PlugDescription, PlugDisplayName, PlugError, Service } from 'plugwell';
import { all, contract, describePlug, described, discover, factory, later, optional, perScope, value, wrapped } from 'plugwell';
import type { Change, Container, Contract, Dependency, Described, DiscoverOptions, ErrorCode, PlugInfo, PlugOptions, Provision, Scope, Token } from 'plugwell';
import { install, uninstall } from 'plugwell/install';
import { inversifyAdapter } from 'plugwell/inversify';
import { isolate, transfer, type Domain, type Remote } from 'plugwell/isolation';
import { tsyringeAdapter } from 'plugwell/tsyringe';

interface Exporter { render(row: string[]): string }
interface Counter { count(text: string): Promise<number> }
type About = { extension: string };
const Exporter: Contract<Exporter, About> = contract<Exporter, About>('reports.Exporter', { version: '1.0.0', members: ['render'], formerly: ['Writer'] });
const Counter = contract<Counter>('text.Counter');
abstract class Clock { abstract now: string }
declare const Settings: { '~standard': { version: 1; validate(value: unknown): { value: unknown }; types?: { output: { width: number } } } };

@Plug(Exporter, { inject: [Clock, 'separator', Settings], settings: Settings, metadata: { extension: 'csv' }, before: 'text', after: ['xml'] })
@PlugDisplayName('CSV')
@PlugDescription('One line a row')
class Csv {
  @Inject(optional(Counter)) counter?: Counter;
  constructor(readonly clock: Clock, readonly separator: string, readonly settings: { width: number }) {}
  render(row: string[]) { return row.join(this.separator); }
}

@Service({ lifetime: 'scoped', inject: [all(Exporter), described(Exporter), later(() => Clock), wrapped(Counter)] })
class Menu {
  constructor(readonly exporters: Exporter[], readonly items: Described<Exporter, About>[], readonly clock: () => Clock, readonly inner: Counter) {}
}
Plug()(class {});
Plug(undefined, { id: 'plain' })(class {});
Service([Clock, Counter])(class { now = ''; async count() { return 0; } });
Inject(Clock)(Menu, undefined, 0);

export const tokens: Token[] = [Exporter, Clock, 'name', Symbol()];
export const dependencies: Dependency[] = [...tokens, all(Clock), Settings];
export const plugOptions: PlugOptions = { inject: dependencies, metadata: { free: 1 } };
const provide: Provision[] = [
  value(Clock, { now: 'noon' }),
  factory(Counter, async (clock) => ({ count: async () => clock.now.length }), { inject: [Clock], lifetime: 'transient' }),
  perScope('user'),
];
declare const peer: Parameters<typeof tsyringeAdapter>[0] & Parameters<typeof inversifyAdapter>[0];
const options: DiscoverOptions = { modules: [Csv, Menu], provide, adapter: tsyringeAdapter(peer), conventions: [{ contract: Clock, match: (cls, file) => cls.name === file }] };

const container: Container = await discover({ ...options, adapter: inversifyAdapter(peer) });
const scope: Scope = container.createScope([value('user', 'guest')]);
for (const resolver of [container, scope]) {
  resolver.resolve(Exporter, { where: (plug) => plug.metadata.extension.endsWith('v') }) satisfies Exporter;
  resolver.resolve<number>('port') satisfies number;
  resolver.resolveAll(Clock) satisfies readonly Clock[];
  resolver.resolveAll<number>(Symbol()) satisfies readonly number[];
  resolver.resolveAsync(Menu, { id: 'menu' }) satisfies Promise<Menu>;
  resolver.resolveAllAsync(Exporter) satisfies Promise<readonly Exporter[]>;
}
container.plugs(Exporter) satisfies readonly PlugInfo<About>[];
container.on('change', (change: Change) => change.added.join())();
describePlug(Csv).displayName satisfies string;
new PlugError('TIMEOUT', 'Too slow', { id: 'csv' }).code satisfies ErrorCode;

const domain: Domain = await isolate({ paths: ['community'], provide, autoRestart: { delay: 1 }, permissions: { read: ['data'] } });
const remote: Remote<Exporter> = await domain.resolve(Exporter);
remote.render(['tea']) satisfies Promise<string>;
(await domain.resolve(Clock)).now satisfies Promise<string>;
await container.add({ modules: await domain.proxies(Counter) });
transfer(new Uint8Array()) satisfies Uint8Array;
await uninstall((await install('csv', { directory: 'plugins', scripts: false })).name, { directory: 'plugins' });
