import { perScope, value } from 'plugwell';
import { expect, it } from 'vitest';
import { exporter, inEveryMode, rendered } from '../support/hosts.js';
import { faultsOf, thrownBy } from '../support/plugs.js';

const session = `export default Service('session', { lifetime: 'scoped', inject: [User, Database] })(class Session {
  constructor(user, db) { this.user = user; this.db = db; }
  onStop() { events.push('session of ' + this.user); }
});`;
const db = `export default Service(Database)(class { onStop() { events.push('db'); } });`;
const withUser = ({ User }) => ({ provide: [perScope(User)] });

inEveryMode((open) => {
  it('gives each scope its own values and scoped instances, and stops only those', async () => {
    const { container, User, events } = await open({ session, db }, withUser);
    const [first, second] = ['one', 'two'].map((name) => container.createScope([value(User, name)]));
    const [a, b] = [await first.resolveAsync('session'), await second.resolveAsync('session')];
    expect([a.user, b.user]).toEqual(['one', 'two']);
    expect(first.resolve('session')).toBe(a);
    expect(a.db).toBe(b.db);

    await first[Symbol.asyncDispose]();
    expect(events).toEqual(['session of one']);
    expect(thrownBy(() => first.resolve('session')).code).toBe('DISPOSED');
    await container.dispose();
    expect(events).toEqual(['session of one', 'session of two', 'db']);
    expect(thrownBy(() => second.resolve('session')).code).toBe('DISPOSED');
  });

  it('refuses a singleton that needs a scoped service, also through a transient, with the chain', async () => {
    const { container } = await open(
      {
        session,
        db,
        audit: `export default Service('audit', { lifetime: 'transient', inject: ['session'] })(class Audit {});`,
        report: exporter('Report', `{ inject: ['audit'] }`),
      },
      withUser,
    );
    expect(faultsOf(container)).toEqual(['CAPTIVE_DEPENDENCY plugins/report']);
    expect(container.diagnostics[0].message).toContain('Report → Audit → Session');
  });

  it('says so when a scope lacks a value, or is given one that was not declared', async () => {
    const { container, Database } = await open({ session, db }, withUser);
    await expect(container.createScope().resolveAsync('session')).rejects.toThrow(
      /reports\.User.*given no value/,
    );
    expect(() => container.createScope([value(Database, {})])).toThrow(/perScope\(reports\.Database\)/);
    expect(() => container.createScope([value('other', {})])).toThrow(/perScope\("other"\)/);
  });

  it('builds no scoped plug outside a scope, and still returns the others', async () => {
    const { container, Exporter } = await open({
      a: exporter('a'),
      b: exporter('b', `{ lifetime: 'scoped' }`),
    });
    expect(await rendered(container, Exporter)).toEqual(['a']);
    expect(faultsOf(container)).toEqual(['SCOPE_REQUIRED plugins/b']);
    await expect(container.resolveAsync(Exporter, { id: 'plugins/b' })).rejects.toMatchObject({
      code: 'SCOPE_REQUIRED',
    });
    expect(await rendered(container.createScope(), Exporter)).toEqual(['a', 'b']);
  });
});
