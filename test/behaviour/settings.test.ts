import { describe, expect, it } from 'vitest';
import { exporter, inEveryMode, rendered } from '../support/hosts.js';
import { faultsOf } from '../support/plugs.js';

const schemas = {
  zod: `import { z } from 'zod';
    const Settings = z.object({ page: z.object({ width: z.number() }).default({ width: 80 }) });`,
  valibot: `import * as v from 'valibot';
    const Settings = v.objectAsync({ page: v.optional(v.object({ width: v.number() }), { width: 80 }) });`,
};

inEveryMode((open) => {
  describe.each(Object.entries(schemas))('with %s', (_, schema) => {
    const source = `${schema}
      export default Plug(Exporter, { settings: Settings, inject: [Settings] })(class {
        constructor(settings) { this.settings = settings; }
        render() { return this.settings.page.width; }
      });`;

    it('injects checked settings, and leaves out the plug with a wrong one, naming the key', async () => {
      const { container, Exporter } = await open({ given: source, plain: source, wrong: source }, () => ({
        settings: { 'plugins/given': { page: { width: 120 } }, 'plugins/wrong': { page: { width: 'wide' } } },
      }));
      expect(await rendered(container, Exporter)).toEqual([120, 80]);
      expect(faultsOf(container)).toEqual(['INVALID_SETTINGS plugins/wrong']);
      expect(container.diagnostics[0].message).toContain('page.width: ');
    });
  });

  it('warns of settings for an id that no plug has', async () => {
    const { container } = await open({ a: exporter('a') }, () => ({ settings: { typo: {} } }));
    expect(faultsOf(container)).toEqual(['NO_MATCH typo']);
  });
});
