import { expect, it } from 'vitest';
import { project } from '../support/project.js';

it('leaves no listener, timer or old code of 1,000 reloads that clean up through PlugContext, with failed starts among them', async () => {
  const app = project({
    'shared.js': `import { EventEmitter } from 'node:events';
      export const bus = new EventEmitter();
      export const target = new EventTarget();
      export const versions = [];`,
    'plugins/clock.js': `import { Plug, PlugContext } from 'plugwell';
      import { bus, target, versions } from '../shared.js';
      export default class Clock {
        constructor(context) {
          this.number = versions.push(new WeakRef(Clock));
          const tick = () => this;
          bus.on('tick', tick);
          context.defer(() => bus.off('tick', tick));
          const timer = setInterval(tick, 60_000);
          context.defer(() => clearInterval(timer));
          target.addEventListener('tick', tick, { signal: context.signal });
          if (this.number % 10 === 3) throw new Error('no build');
        }
        async onStart() {
          if (this.number % 10 === 7) throw new Error('no start');
        }
      }
      Plug({ id: 'clock', inject: [PlugContext] })(Clock);`,
  });
  const seen = await app.host(
    `import { getEventListeners } from 'node:events';
    import { discover } from 'plugwell';
    import { bus, target, versions } from './shared.js';
    const container = await discover({ paths: ['plugins'], reloadable: true, onDiagnostic() {} });
    let refused = 0;
    for (let count = 0; count < 1000; count++) if (!(await container.reload('clock')).applied) refused++;
    const count = async () => {
      for (const _ of [1, 2]) await new Promise((resolve) => setTimeout(() => resolve(gc()), 5));
      await new Promise((resolve) => setImmediate(resolve));
      const timers = process.getActiveResourcesInfo().filter((each) => each === 'Timeout').length;
      return { listeners: bus.listenerCount('tick') + getEventListeners(target, 'tick').length, timers };
    };
    const running = await count();
    const kept = versions.filter((each) => each.deref()).length;
    await container.dispose();
    console.log(JSON.stringify({ refused, built: versions.length, running, disposed: await count(), kept }));`,
    { flags: ['--expose-gc'] },
  );
  expect(seen).toEqual({
    refused: 200,
    built: 1001,
    running: { listeners: 2, timers: 1 },
    disposed: { listeners: 0, timers: 0 },
    kept: 1,
  });
});
