import { contract } from 'plugwell';
import { expect, it } from 'vitest';
import { exporter, inEveryMode, rendered } from '../support/hosts.js';
import { faultsOf, idsOf } from '../support/plugs.js';

const builtAgainst = (version, id = 'reports.Exporter') =>
  `export default Plug(contract('${id}', { version: '${version}' }))(class { render() { return '${version}'; } });`;

const plugs = {
  a: builtAgainst('1.0.0'),
  b: builtAgainst('1.2.0'),
  c: builtAgainst('1.3.0'),
  d: builtAgainst('0.9.0'),
};

inEveryMode((open) => {
  it("accepts a plug when the host's version satisfies ^ of the plug's, and else gives both and the file", async () => {
    const { container } = await open(plugs, ({ Exporter }) => ({ contracts: [Exporter] }));
    expect(idsOf(container.plugs())).toEqual(['plugins/a', 'plugins/b']);
    expect(faultsOf(container)).toEqual(['VERSION_MISMATCH plugins/c', 'VERSION_MISMATCH plugins/d']);
    expect(container.diagnostics[0].message).toMatch(/^plugins\/c\.js: .*1\.3\.0.*1\.2\.0/);
  });

  it('checks against the token that the host resolves, when it named no contracts', async () => {
    const { container, Exporter } = await open(plugs);
    expect(await rendered(container, Exporter)).toEqual(['1.0.0', '1.2.0']);
    await expect(container.resolveAsync(Exporter, { id: 'plugins/c' })).rejects.toMatchObject({
      code: 'VERSION_MISMATCH',
    });
    expect(faultsOf(container)).toEqual(['VERSION_MISMATCH plugins/c', 'VERSION_MISMATCH plugins/d']);
  });

  it('checks the contracts that a plug injects too', async () => {
    const { container } = await open(
      {
        a: `export default Plug({ inject: [all(contract('reports.Exporter', { version: '2.0.0' }))] })(class {});`,
      },
      ({ Exporter }) => ({ contracts: [Exporter] }),
    );
    expect(faultsOf(container)).toEqual(['VERSION_MISMATCH plugins/a']);
  });

  it('finds plugs built under a former id', async () => {
    const { container } = await open({
      a: builtAgainst('1.0.0', 'old.Writer'),
      b: builtAgainst('1.1.0', 'new.Writer'),
    });
    const Writer = contract('new.Writer', { version: '1.1.0', formerly: ['old.Writer'] });
    expect(await rendered(container, Writer)).toEqual(['1.0.0', '1.1.0']);
  });

  it('says that a range is invalid, rather than that the version is outside it', async () => {
    const { container } = await open({
      a: exporter('a', `{ requires: { core: 'two or later' } }`),
      core: `export default Plug({ id: 'core', version: '2.4.0' })(class {});`,
    });
    expect(faultsOf(container)).toEqual(['INVALID_OPTION plugins/a']);
    expect(container.diagnostics[0].message).toContain('"two or later", which is not a valid version range');
  });

  it('starts a required plug first, and refuses one that is absent or out of range', async () => {
    const { container, Exporter, events } = await open({
      a: exporter('a', `{ requires: { core: '^2' } }`, `constructor() { events.push('a'); }`),
      b: exporter('b', `{ requires: { core: '^3' } }`),
      c: exporter('c', `{ requires: { absent: '*' } }`),
      core: `export default Plug({ id: 'core', version: '2.4.0' })(class { async onStart() { await null; events.push('core'); } });`,
    });
    expect(await rendered(container, Exporter)).toEqual(['a']);
    expect(events).toEqual(['core', 'a']);
    expect(faultsOf(container)).toEqual(['VERSION_MISMATCH plugins/b', 'MISSING_DEPENDENCY plugins/c']);
    expect(container.diagnostics[0].message).toMatch(/\^3.*plugins\/core\.js is 2\.4\.0/);
  });
});
