import { contract, describePlug, value } from 'plugwell';
import { expect, it } from 'vitest';
import { exporter, inEveryMode, rendered } from '../support/hosts.js';
import { faultsOf, idsOf } from '../support/plugs.js';

inEveryMode((open) => {
  it('lists plugs by name and description, and builds nothing for it', async () => {
    const { container, events } = await open({
      csv: `export const Csv = Plug(Exporter, { version: '2.0.0', metadata: { extension: 'csv' } })(
        PlugDisplayName('CSV')(PlugDescription('For spreadsheets')(class { constructor() { events.push('built'); } render() {} })));
        export const Hidden = Service(Logger)(class { log() {} });`,
    });
    expect(container.plugs()).toEqual([
      {
        id: 'plugins/csv#Csv',
        displayName: 'CSV',
        description: 'For spreadsheets',
        version: '2.0.0',
        metadata: { extension: 'csv' },
        file: 'plugins/csv.js',
        state: expect.stringMatching(/^(listed|imported)$/),
      },
    ]);
    expect(events).toEqual([]);
  });

  it('finds a class with only a name under the class it extends and the contract whose members it has', async () => {
    const { container, Exporter, Logger, Shape } = await open({
      square: `export default PlugDisplayName('Square')(class extends Shape { render() { return 'square'; } });`,
    });
    expect(idsOf(container.plugs(Shape))).toEqual(['plugins/square']);
    const [square] = await container.resolveAllAsync(Shape);
    expect(describePlug(square).displayName).toBe('Square');
    expect(await container.resolveAsync(Exporter)).toBe(square);
    expect(container.resolveAll(Logger)).toEqual([]);
  });

  it('does not match by members a plug that names its contract', async () => {
    const { container, Logger } = await open({ a: exporter('a', '{}', 'log() {}') });
    expect(await container.resolveAllAsync(Logger)).toEqual([]);
  });

  it('gives the class itself when one instance of it is asked for, and its subclasses too in a list', async () => {
    const { container, app } = await open({
      base: `export const Base = Service()(class Base {});`,
      sub: `import { Base } from './base.js';
        export const Sub = Plug()(class Sub extends Base {});
        export class Unmarked extends Sub {}`,
    });
    const { Base } = await import(app.at('plugins/base.js'));
    expect((await container.resolveAsync(Base)).constructor).toBe(Base);
    expect((await container.resolveAllAsync(Base)).map((each) => each.constructor.name)).toEqual([
      'Base',
      'Sub',
    ]);
  });

  it('never takes two classes of one name for each other', async () => {
    const { container, app } = await open({
      a: `export const Store = Service()(class Store { where() { return 'a'; } });`,
      b: `export const Store = Service()(class Store { where() { return 'b'; } });`,
    });
    const { Store } = await import(app.at('plugins/b.js'));
    expect((await container.resolveAsync(Store)).where()).toBe('b');
    expect(
      await container.resolveAllAsync(
        class Store {
          where() {}
        },
      ),
    ).toEqual([]);
  });

  it('makes one instance of a class under two contracts, and runs its hooks once', async () => {
    const { container, Exporter, Logger, events } = await open({
      both: `export default Plug([Exporter, Logger])(class { render() {} log() {}
        onStart() { events.push('start'); } onStop() { events.push('stop'); } });`,
    });
    expect(await container.resolveAsync(Exporter)).toBe(await container.resolveAsync(Logger));
    await container.dispose();
    expect(events).toEqual(['start', 'stop']);
  });

  it('treats contracts with one id as the same contract', async () => {
    const { container } = await open({ a: exporter('a') });
    expect(await rendered(container, contract('reports.Exporter'))).toEqual(['a']);
  });

  it('leaves out a class that lacks a member, and accepts one that has it as a field', async () => {
    const { container, Exporter } = await open({
      field: `export default Plug(Exporter)(class { render = () => 'field'; });`,
      lacking: `export default Plug(Exporter)(class Lacking { draw() {} });`,
      pretending: `export default Plug(Exporter)(class { word = 'render'; });`,
    });
    expect(await rendered(container, Exporter)).toEqual(['field']);
    expect(faultsOf(container)).toEqual([
      'CONTRACT_MISMATCH plugins/lacking',
      'CONTRACT_MISMATCH plugins/pretending',
    ]);
    expect(container.diagnostics[0].message).toContain('it lacks render, which reports.Exporter requires');
  });

  it('lets what the host provides win, and never starts the class that it replaces', async () => {
    const fake = { log() {} };
    const { container, Logger, events } = await open(
      { real: `export default Service(Logger)(class { log() {} onStart() { events.push('started'); } });` },
      (shared) => ({ provide: [value(shared.Logger, fake)] }),
    );
    expect(await container.resolveAllAsync(Logger)).toEqual([fake]);
    expect(events).toEqual([]);
    expect(container.diagnostics).toMatchObject([{ code: 'REPLACED', severity: 'info' }]);
  });

  it('takes unmarked classes by convention', async () => {
    const { container, Exporter, Shape } = await open(
      {
        plain: `export class Plain { render() { return 'plain'; } } export class Round extends Shape {} export class Other {}`,
      },
      (shared) => ({ conventions: [{ contract: shared.Exporter }, { contract: shared.Shape }] }),
    );
    expect(idsOf(container.plugs())).toEqual(['plugins/plain#Plain', 'plugins/plain#Round']);
    expect(await rendered(container, Exporter)).toEqual(['plain']);
    expect(await container.resolveAllAsync(Shape)).toHaveLength(1);
  });

  it('takes what the match of a convention picks', async () => {
    const { container } = await open({ a: `export class Job {} export class Other {}` }, () => ({
      conventions: [
        { contract: 'jobs', match: (cls, file) => cls.name === 'Job' && file === 'plugins/a.js' },
      ],
    }));
    expect((await container.resolveAsync('jobs')).constructor.name).toBe('Job');
  });
});
