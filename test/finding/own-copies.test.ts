import { expect, test } from 'vitest';
import { project } from '../support/project.js';
import { installCopy, legacy, prelude } from './fixtures.js';

test('wires a plug that brings its own plugwell, reflect-metadata and contracts', async () => {
  const contracts = `import { contract } from 'plugwell/decorators';
    export const Job = contract('Job'), Logger = contract('Logger');`;
  const app = project({
    'contracts.js': contracts,
    'plugins/pack/contracts.js': contracts,
    'plugins/pack/tsconfig.json': { compilerOptions: legacy },
    // Node leads this file to the plug's own copies. One that plugwell compiles would get the host's.
    'plugins/pack/own.js': `import 'reflect-metadata'; export * from 'plugwell/decorators';`,
    'plugins/pack/a.ts': `import { Inject, Plug, all } from './own.js';
      import { Job, Logger } from './contracts.js';
      @Plug(Job) export class A {
        @Inject(all(Logger)) every;
        constructor(private log: Logger) {}
        run() { return [this.log, this.every, Plug === globalThis.hostPlug]; }
      }`,
  });
  installCopy(app, 'plugins/pack');
  const seen = await app.host(`${prelude}
    import { Plug, value } from 'plugwell';
    import { Logger } from './contracts.js';
    globalThis.hostPlug = Plug;
    print(await run({ provide: [value(Logger, 'the log')] }));`);
  expect(seen).toEqual({ A: ['the log', ['the log'], false], faults: [] });
});
