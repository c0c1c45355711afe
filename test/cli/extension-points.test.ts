import { expect, test } from 'vitest';
import { project } from '../support/project.js';
import { warmPlugwell } from './command.js';

const app = (config = {}) =>
  project({
    'plugwell.config.json': { paths: ['plugins'], ...config },
    'plugins/all.js': `import { Plug, PlugDisplayName, Service, calls, one } from 'plugwell';
      export const Memory = Service('cache', { id: 'memory', fallback: true })(class Memory {});
      export const Redis = Service('cache', { id: 'redis' })(class Redis {});
      const inject = ['cache', one('cache', { id: 'memory' }), calls('cache')];
      export const Files = Service({ id: 'files', inject })(class Files { open() {} });
      Plug('command')(Files.prototype, 'open');
      PlugDisplayName('Open')(Files.prototype, 'open');`,
  });

test('why says who won and why', async () => {
  const { stdout } = await warmPlugwell(app(), 'why', 'files');
  expect(stdout.replace(/ +/g, ' ')).toContain(
    ' needs "cache": redis\n one("cache", { id: "memory" }): memory\n calls("cache"): memory\n calls("cache"): redis\n' +
      ' choice "cache": redis wins over memory, which is a fallback\n',
  );
  const preferred = await warmPlugwell(app({ prefer: ['memory'] }), 'why', 'redis', '--json');
  expect(JSON.parse(preferred.stdout).plugs[0].choices).toEqual([
    { name: '"cache"', winner: 'memory', reason: 'preferred', losers: ['redis'] },
  ]);
});

test('list, graph and check know methods and fallbacks', async () => {
  const host = app();
  const printed = async (...args) => (await warmPlugwell(host, ...args)).stdout;
  expect(await printed('list')).toMatch(
    /^Open \(method\)\n {2}id +files\.open\n[^]*^Memory \(service, fallback\)/m,
  );
  expect(await printed('graph', '--format', 'dot')).toMatch(
    /label="Open.*\\nmethod[^]*label="Memory.*\\nfallback/,
  );
  expect(await printed('check')).toContain('"Open" has no description.');
});
