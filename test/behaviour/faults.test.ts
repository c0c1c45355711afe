import { PlugError } from 'plugwell';
import { expect, it } from 'vitest';
import { exporter, inEveryMode, rendered } from '../support/hosts.js';
import { faultsOf, idsOf } from '../support/plugs.js';

inEveryMode((open, mode) => {
  it('leaves out a plug whose dependency is missing, and says why', async () => {
    const { container, Exporter } = await open({
      csv: exporter('csv'),
      report: `import { ReportStore } from './store.js'; ${exporter('Monthly report', '{ inject: [ReportStore] }')}`,
      store: `export const ReportStore = Service({ inject: [Database] })(class ReportStore {});`,
    });
    expect(await rendered(container, Exporter)).toEqual(['csv']);
    expect(faultsOf(container)).toEqual([
      'MISSING_DEPENDENCY plugins/store#ReportStore',
      'DEPENDENCY_REJECTED plugins/report',
    ]);
    expect(container.diagnostics[1].message).toBe(
      [
        'plugins/report.js: "Monthly report" was left out: it needs reports.Database, which nothing provides.',
        '  Monthly report → ReportStore → reports.Database',
        '  Add a class marked @Service(Database), or pass provide: [value(Database, ...)] to discover().',
      ].join('\n'),
    );
    await expect(container.resolveAsync(Exporter, { id: 'plugins/report' })).rejects.toMatchObject({
      code: 'DEPENDENCY_REJECTED',
      file: 'plugins/report.js',
    });
  });

  it('goes on past a file that cannot be imported', async () => {
    const { container, Exporter } = await open({ a: exporter('a'), b: `throw new Error('broken');` });
    expect(await rendered(container, Exporter)).toEqual(['a']);
    expect(faultsOf(container)).toEqual(['IMPORT_FAILED plugins/b.js']);
    expect(container.diagnostics[0].cause.message).toBe('broken');
  });

  it('shows a cycle, and keeps what is outside it', async () => {
    const { container, Exporter } = await open({
      a: `export default Service('a', { inject: ['b'] })(class A {});`,
      b: `export default Service('b', { inject: ['a'] })(class B {});`,
      free: exporter('free'),
      user: exporter('user', `{ inject: ['a'] }`),
    });
    expect(await rendered(container, Exporter)).toEqual(['free']);
    expect(faultsOf(container)).toEqual([
      'CYCLE plugins/a',
      'CYCLE plugins/b',
      'DEPENDENCY_REJECTED plugins/user',
    ]);
    expect(container.diagnostics[0].message).toContain('A → B → A');
  });

  it('keeps the holder of a collection when one member needs it back', async () => {
    const { container } = await open({
      bad: exporter('bad', `{ inject: ['menu'] }`),
      good: exporter('good'),
      menu: `export default Service('menu', { inject: [all(Exporter)] })(class { constructor(items) { this.items = items; } });`,
    });
    expect((await container.resolveAsync('menu')).items).toHaveLength(1);
    expect(faultsOf(container)).toEqual(['CYCLE plugins/bad']);
  });

  it('builds a throwing constructor once, and leaves it out with those that need it', async () => {
    const { container, Exporter, Database, events } = await open({
      db: `export default Service(Database)(class { constructor() { events.push('try'); throw new TypeError('no socket'); } });`,
      free: exporter('free'),
      user: exporter('user', '{ inject: [Database] }'),
    });
    expect(await rendered(container, Exporter)).toEqual(['free']);
    expect(faultsOf(container)).toEqual(['CONSTRUCT_FAILED plugins/db', 'DEPENDENCY_REJECTED plugins/user']);
    const error = await container.resolveAsync(Database).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(PlugError);
    expect(error).toMatchObject({
      code: 'CONSTRUCT_FAILED',
      cause: { name: 'TypeError', message: 'no socket' },
    });
    expect(events).toEqual(['try']);
    expect(container.plugs().map((each) => each.state)).toEqual(['started', 'failed']);
  });

  it('never passes undefined for a parameter that nothing describes', async () => {
    const { container } = await open({
      a: exporter('a', '{}', 'constructor(log) {}'),
      b: exporter('b', '{ inject: [undefined] }'),
    });
    expect(faultsOf(container)).toEqual(['UNKNOWN_PARAMETER plugins/a', 'UNKNOWN_PARAMETER plugins/b']);
    expect(container.diagnostics[0].message).toMatch(/parameter 1[^]*inject: \[[^]*emitDecoratorMetadata/);
  });

  it('lists the candidates when one of several is asked for', async () => {
    const { container, Exporter } = await open({
      a: exporter('a'),
      b: exporter('b'),
      user: `export default Plug('user', { inject: [Exporter] })(class {});`,
    });
    expect(faultsOf(container)).toEqual(['AMBIGUOUS plugins/user']);
    await expect(container.resolveAsync(Exporter)).rejects.toMatchObject({
      code: 'AMBIGUOUS',
      message: expect.stringContaining('"plugins/a", "plugins/b"'),
    });
    expect((await container.resolveAsync(Exporter, { id: 'plugins/b' })).render()).toBe('b');
    await expect(container.resolveAsync(Exporter, { id: 'c' })).rejects.toMatchObject({ code: 'NO_MATCH' });
  });

  it('uses the one candidate that is left when the other is left out', async () => {
    const { container } = await open({
      a: exporter('a', '{ inject: [Database] }'),
      b: exporter('b'),
      user: `export default Plug('user', { inject: [Exporter] })(class { constructor(one) { this.one = one; } });`,
    });
    expect((await container.resolveAsync('user')).one.render()).toBe('b');
  });

  it('keeps the higher version of two plugs with one id, then the first path', async () => {
    const { container, Exporter } = await open({
      a: exporter('old', `{ id: 'x', version: '1.9.0' }`),
      b: exporter('new', `{ id: 'x', version: '1.10.0' }`),
      c: exporter('first', `{ id: 'y' }`),
      d: exporter('second', `{ id: 'y' }`),
    });
    expect(await rendered(container, Exporter)).toEqual(['new', 'first']);
    expect(container.diagnostics).toMatchObject([
      { code: 'DUPLICATE_ID', file: 'plugins/a.js', message: expect.stringContaining('plugins/b.js') },
      { code: 'DUPLICATE_ID', file: 'plugins/d.js' },
    ]);
  });

  it('leaves out a disabled plug with those that need it, and warns of an id that matches none', async () => {
    const { container } = await open(
      {
        a: exporter('a'),
        db: `export default Service(Database)(class {});`,
        user: exporter('user', '{ inject: [Database] }'),
      },
      () => ({ disabled: ['plugins/db', 'typo'] }),
    );
    expect(idsOf(container.plugs())).toEqual(['plugins/a']);
    expect(container.diagnostics.map((each) => each.code)).toEqual([
      'DISABLED',
      'NO_MATCH',
      'DEPENDENCY_REJECTED',
    ]);
  });

  it('throws one error that lists every fault under strict', async () => {
    const error = await open(
      {
        a: `throw new Error('broken');`,
        b: exporter('b', '{ inject: [Database] }'),
        c: exporter('c', '{}', `constructor() { throw new Error('no'); }`),
      },
      () => ({ strict: true }),
    ).catch((thrown) => thrown);
    const known = ['IMPORT_FAILED', 'MISSING_DEPENDENCY', ...(mode === 'eager' ? ['CONSTRUCT_FAILED'] : [])];
    expect(error).toBeInstanceOf(PlugError);
    expect(error.diagnostics.map((each) => each.code)).toEqual(known);
    expect(error.message).toMatch(/plugins\/a\.js[^]*plugins\/b\.js/);
  });

  it("writes a plug's terminal escapes as text", async () => {
    const { container } = await open({ a: exporter('\\x1b[2J\\x9b\\nX', '{ inject: [Database] }') });
    const { message } = container.diagnostics[0];
    expect(message.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
    expect(message.split('\n')).toHaveLength(3);
  });
});
