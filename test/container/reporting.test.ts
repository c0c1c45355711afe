import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { discover } from 'plugwell';
import { expect, it, onTestFinished } from 'vitest';
import { plug, start } from '../support/plugs.js';
import { project } from '../support/project.js';

it('publishes imports, constructions, starts and stops with their durations', async () => {
  const container = await start({ modules: [plug('quick', 'quick', class {}, { lifetime: 'transient' })] });
  container.resolve('quick');

  const events = [];
  for (const name of ['import', 'construct', 'start', 'stop']) {
    const listener = ({ id, file, duration, error }) =>
      events.push([name, id ?? file, duration >= 0, error?.message]);
    subscribe(`plugwell:${name}`, listener);
    onTestFinished(() => unsubscribe(`plugwell:${name}`, listener));
  }
  container.resolve('quick');
  const A = plug(
    'a',
    'a',
    class {
      async onStart() {}
      onStop() {
        throw new Error('no');
      }
    },
  );
  await (await start({ modules: { './a.js': async () => ({ A }) } })).dispose();
  expect(events).toEqual([
    ['construct', 'quick', true, undefined],
    ['import', 'a.js', true, undefined],
    ['construct', 'a', true, undefined],
    ['start', 'a', true, undefined],
    ['stop', 'a', true, 'no'],
  ]);
});

it('sends errors and warnings to process.emitWarning when nobody listens', async () => {
  const app = project({
    'main.js': `import { Plug, discover } from 'plugwell';
      await discover({ modules: [Plug({ inject: ['db'] })(class A {}), Plug({ id: 'off' })(class {})], disabled: ['off'] });`,
  });
  const { code, stderr } = await app.node(['main.js']);
  expect(code).toBe(0);
  expect(stderr.match(/\[\w+\] PlugWarning: "A" was left out/g)).toEqual([
    '[MISSING_DEPENDENCY] PlugWarning: "A" was left out',
  ]);
  expect(stderr).not.toContain('DISABLED');
});

it.each([
  [{ path: ['plugins'] }, 'there is no option "path". Did you mean "paths"?'],
  [{ paths: 'plugins' }, 'the option "paths" must be an array'],
  [{ modules: [undefined] }, 'the option "modules" must be'],
  [{ modules: [], timeout: '5s' }, 'the option "timeout" must be'],
  [{ modules: [], provide: [{}] }, 'made by value(), factory() or perScope()'],
  [
    { modules: [], conventions: [{ contract: 'a', matches() {} }] },
    'conventions[0]: there is no option "matches"',
  ],
  [{ modules: [], adapter: {} }, 'tsyringeAdapter()'],
  [null, 'the options must be an object'],
])('refuses the options %j by name', async (options, message) => {
  await expect(discover(options)).rejects.toMatchObject({
    code: 'INVALID_OPTION',
    message: expect.stringContaining(message),
  });
});
