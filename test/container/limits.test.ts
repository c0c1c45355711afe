import { expect, it } from 'vitest';
import { plug, start, thrownBy } from '../support/plugs.js';
import { project } from '../support/project.js';

const chain = (length, options, last = []) =>
  Array.from({ length }, (_, at) =>
    plug(`n${at}`, `n${at}`, class {}, { inject: at > 0 ? [`n${at - 1}`] : last, ...options }),
  );

it.each(['singleton', 'scoped'])('resolves a %s chain of 10,000', async (lifetime) => {
  const modules = chain(10_000, { lifetime });
  const container = await start({ modules });
  expect(container.createScope().resolve('n9999')).toBeInstanceOf(modules[9999]);
  expect(await container.createScope().resolveAsync('n9999')).toBeInstanceOf(modules[9999]);
});

it('resolves a chain of transients up to the limit, and refuses the rest', async () => {
  const modules = chain(10_000, { lifetime: 'transient' });
  const container = await start({ modules });
  expect(container.resolve('n249')).toBeInstanceOf(modules[249]);
  expect(container.diagnostics[0]).toMatchObject({ code: 'TOO_DEEP', id: 'n250' });
  expect(thrownBy(() => container.resolve('n9999')).message).toContain('more than 250 transients');
});

it('reports a ring of 10,000 in short messages', async () => {
  const { diagnostics } = await start({ modules: chain(10_000, {}, ['n9999']) });
  expect(diagnostics).toHaveLength(10_000);
  expect(diagnostics.every((each) => each.code === 'CYCLE' && each.message.length < 300)).toBe(true);
});

it('keeps nothing of 50,000 disposed scopes', async () => {
  const kept = await project().host(
    `import { Plug, discover, perScope, value } from 'plugwell';
    const Session = Plug('session', { lifetime: 'scoped', inject: ['user'] })(class { async onStart() {} onStop() {} });
    const container = await discover({ modules: [Session], provide: [perScope('user')] });
    const refs = [];
    for (let count = 0; count < 50_000; count++) {
      const user = {};
      const scope = container.createScope([value('user', user)]);
      refs.push(new WeakRef(user), new WeakRef(await scope.resolveAsync('session')));
      await scope.dispose();
    }
    await new Promise((resolve) => setTimeout(resolve));
    gc();
    console.log(refs.filter((each) => each.deref()).length + container.diagnostics.length);`,
    { flags: ['--expose-gc'] },
  );
  expect(kept).toBeLessThan(5);
});
