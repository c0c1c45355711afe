import { wrapped } from 'plugwell';
import { expect, it } from 'vitest';
import { plug, start, thrownBy } from '../support/plugs.js';

function guarded(lifetime) {
  class Guard {
    constructor() {
      throw new Error('no rules');
    }
  }
  return [
    plug('store', 'store', class {}, { lifetime }),
    plug('guard', 'store', Guard, { inject: [wrapped('store')] }),
  ];
}

it.each(['transient', 'scoped'])(
  'never serves a %s plug without its wrapper under strict',
  async (lifetime) => {
    const scope = (await start({ modules: guarded(lifetime), strict: true })).createScope();
    const failure = { code: 'CONSTRUCT_FAILED', message: expect.stringContaining('no rules') };
    expect(thrownBy(() => scope.resolve('store'))).toMatchObject(failure);
    expect(thrownBy(() => scope.resolveAll('store'))).toMatchObject(failure);
    await expect(scope.resolveAsync('store')).rejects.toMatchObject(failure);
  },
);

it('refuses to start under strict when the wrapper of a singleton fails', async () => {
  await expect(start({ modules: guarded('singleton'), strict: true })).rejects.toMatchObject({
    code: 'CONSTRUCT_FAILED',
  });
});
