import { later } from 'plugwell';
import { describe, expect, it } from 'vitest';
import { faultsOf, plug, start, thrownBy } from '../support/plugs.js';

// A plain class takes a faster path from its second build on, so each test builds it once beforehand.
describe.each(['transient', 'scoped'])('a %s plug that is built again', (lifetime) => {
  it.each([0, 1, 2, 3, 4, 5, 7])('receives exactly its %i arguments', async (count) => {
    const inject = Array.from({ length: count }, (_, at) => `part${at}`);
    const parts = inject.map((id) =>
      plug(
        id,
        id,
        class {
          id = id;
        },
        { lifetime },
      ),
    );
    class User {
      constructor(...given) {
        this.given = given.map((each) => each.id);
      }
    }
    const container = await start({ modules: [...parts, plug('user', 'user', User, { lifetime, inject })] });
    const users = [1, 2, 3].map(() => container.createScope().resolve('user'));
    expect(users.map((each) => each.given)).toEqual([inject, inject, inject]);
    expect(new Set(users).size).toBe(3);
  });

  it('is blamed for a refusal that its constructor runs into', async () => {
    let isCareless = false;
    class Careless {
      constructor(slow) {
        if (isCareless) slow();
      }
    }
    const container = await start({
      modules: [
        plug(
          'slow',
          'slow',
          class {
            async onStart() {}
          },
          { lifetime },
        ),
        plug('careless', 'careless', Careless, { lifetime, inject: [later(() => 'slow')] }),
      ],
    });
    container.createScope().resolve('careless');
    isCareless = true;
    expect(thrownBy(() => container.createScope().resolve('careless')).code).toBe('CONSTRUCT_FAILED');
    expect(faultsOf(container)).toEqual(['CONSTRUCT_FAILED careless']);
  });
});

it('starts and stops a scoped instance that has hooks, though the first had none', async () => {
  const events = [];
  let built = 0;
  class Session {
    constructor() {
      if (built++ === 0) return;
      this.onStart = () => events.push('start');
      this[Symbol.dispose] = () => events.push('stop');
    }
  }
  const container = await start({ modules: [plug('session', 'session', Session, { lifetime: 'scoped' })] });
  container.createScope().resolve('session');
  const scope = container.createScope();
  expect(scope.resolve('session')).toBe(scope.resolve('session'));
  await scope.dispose();
  expect(events).toEqual(['start', 'stop']);
});
