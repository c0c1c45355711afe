import { describe, expect, it } from 'vitest';
import { Inject, contract, later, optional } from './in-process.js';
import { boom, holder, listen, plug, start, thrownBy, turn } from './in-process.js';

// A class takes a closure from its second build on, and generated code from about its thousandth.
describe.each([
  ['transient', 0],
  ['transient', 1],
  ['transient', 1010],
  ['scoped', 1],
  ['scoped', 1010],
])('a %s class that has been built %i times', (lifetime, builds) => {
  /** Builds `cls` that often, and gives a way to build one more that runs `change` in its constructor. */
  async function warmed(Base, options = {}, more = []) {
    let change;
    class A extends Base {
      constructor(...given) {
        super(...given);
        return change?.(this);
      }
    }
    const container = await start([plug('a', { lifetime, ...options }, A), ...more]);
    for (let count = 0; count < builds; count++) {
      const earlier = container.createScope();
      earlier.resolve('a');
      await earlier.dispose();
    }
    const scope = container.createScope();
    return { container, scope, build: (next) => ((change = next), scope.resolve('a')) };
  }
  const give = (members) => (instance) => void Object.assign(instance, members);

  it.each([0, 1, 2, 3, 4, 6])(
    'receives %i arguments and then its fields, before it starts',
    async (arity) => {
      const key = Symbol('key');
      class Base extends holder() {
        #secret;
        onStart() {
          this.seen = [...this.given, this.field, this[key], this.#secret].map((each) => each?.id);
        }
        static {
          const access = { set: (instance, given) => (instance.#secret = given) };
          this[Symbol.metadata] = {};
          Inject(optional('s'))(undefined, { name: '#secret', access, metadata: this[Symbol.metadata] });
        }
      }
      Inject('f')(Base.prototype, 'field');
      Inject('k')(Base.prototype, key);
      const inject = [...'uvwxyz'].slice(0, arity);
      const parts = [...inject, 'f', 'k', 's'].map((id, at) =>
        plug(id, { lifetime: at % 2 ? 'singleton' : 'transient' }),
      );
      const { build } = await warmed(Base, { inject, requires: { r: '*' } }, [...parts, plug('r')]);
      expect(build().seen).toEqual([...inject, 'f', 'k', 's']);
    },
  );

  it('is built by the path that its count calls for', async () => {
    const { build } = await warmed(holder());
    const { stack } = build((instance) => void (instance.stack = new Error().stack));
    expect([/fast-constructor/.test(stack), /construct\d/.test(stack)]).toEqual([
      builds === 1,
      builds > 1000,
    ]);
  });

  it.each(['onStop', Symbol.dispose, Symbol.asyncDispose])(
    'is stopped by a %s that only this instance has',
    async (name) => {
      let stops = 0;
      const { scope, build } = await warmed(holder());
      build(give({ [name]: () => void stops++ }));
      await scope.dispose();
      expect(stops).toBe(1);
    },
  );

  it('is started once, and stopped by a hook that its start has set', async () => {
    const log = [];
    const { scope, build } = await warmed(holder());
    build(
      give({
        onStart() {
          log.push('start');
          this.onStop = () => log.push('stop');
        },
      }),
    );
    await scope.dispose();
    expect(log).toEqual(['start', 'stop']);
  });

  it.each([
    ['CONSTRUCT_FAILED', boom],
    ['START_FAILED', give({ onStart: boom })],
    ['START_FAILED', (instance) => void Object.defineProperty(instance, 'onStart', { get: boom })],
    ['CONTRACT_MISMATCH', (instance) => void delete instance.render],
  ])('fails with %s', async (code, change) => {
    const as = contract('app.View', { members: ['render'] });
    const { container, build } = await warmed(
      class {
        render = () => {};
      },
      { as },
    );
    expect(thrownBy(() => build(change)).code).toBe(code);
    expect(container.heard).toEqual([`${code} a`]);
  });

  it.each([
    ['is stopped', () => {}, ['stop']],
    ['is reported', boom, ['START_FAILED a']],
  ])('%s if its start turns out to be asynchronous', async (_, end, expected) => {
    const log = [];
    const { container, scope, build } = await warmed(holder());
    const hooks = { onStart: () => turn().then(end), onStop: () => log.push('stop') };
    expect(thrownBy(() => build(give(hooks)))).toMatchObject({
      code: 'ASYNC_REQUIRED',
      message: expect.stringContaining('is still starting'),
    });
    await scope.dispose();
    expect([...log, ...container.heard]).toEqual(expected);
  });

  it.each(['construct', 'start'])('is traced on plugwell:%s', async (name) => {
    const { build } = await warmed(
      class {
        onStart() {}
      },
    );
    const events = listen(`plugwell:${name}`);
    build();
    expect(events).toMatchObject([{ id: 'a' }]);
  });

  it('is not built by a getter after its scope has ended', async () => {
    const { scope } = await warmed(holder(), {}, [
      plug('user', { lifetime: 'transient', inject: [later(() => 'a')] }),
    ]);
    const [get] = scope.resolve('user').given;
    await scope.dispose();
    expect(thrownBy(get).code).toBe('DISPOSED');
  });
});
