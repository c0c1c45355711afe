import { expect, test } from 'vitest';
import { appWith, domainOf, job } from './domains.js';

test('a plug in a process can discover TypeScript plugs of its own', async () => {
  const app = await appWith(
    {
      outer: job(`async run(root) {
        const { discover } = await import('plugwell');
        const container = await discover({ root, paths: ['inner'], strict: true });
        return container.resolve(Job).run();
      }`),
    },
    {
      'inner/answer.ts': `import { Plug } from 'plugwell';
        import { Job } from '../contracts.js';
        @Plug(Job) export class Answer { run(): number { return 42; } }`,
    },
  );
  const domain = await domainOf(app, { permissions: { read: ['.'] } });
  expect(await (await domain.resolve(app.Job)).run(app.root)).toBe(42);
});
