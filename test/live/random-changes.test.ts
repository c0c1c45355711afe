import fc from 'fast-check';
import { expect, it } from 'vitest';
import { liveHost, versioned } from '../support/live.js';
import { start } from '../support/plugs.js';

const node = fc.nat(4);
const steps = fc.array(
  fc.oneof(
    {
      weight: 4,
      arbitrary: fc.record({
        kind: fc.constant('save'),
        node,
        order: fc.nat(2),
        needs: fc.subarray([0, 1, 2, 3]),
        how: fc.constantFrom('', 'optional', 'all'),
      }),
    },
    fc.record({ kind: fc.constantFrom('delete', 'remove', 'disable', 'enable'), node }),
  ),
  { maxLength: 12, size: 'max' },
);

const shapeOf = (container) =>
  container.resolveAll('any').map(({ label, needs }) => [label, needs.flat().map((each) => each?.label)]);

it('ends any sequence of valid changes with the plugs, order and wiring of a fresh start', async () => {
  const property = fc.asyncProperty(steps, async (sequence) => {
    const { app, container, events, save } = await liveHost({ 'none.js': '' });
    const [files, disabled] = [new Map(), new Set()];
    for (const [at, { kind, node, order, needs, how }] of sequence.entries()) {
      const [id, name] = [`n${node}`, `n${node}.js`];
      if (kind === 'save') {
        const inject = needs.filter((each) => each < node).map((each) => `${how}('n${each}')`);
        const source = versioned(id, `${id} at ${at}`, `order: ${order}, inject: [${inject}]`);
        save({ [name]: source });
        const { applied } = await (files.has(id)
          ? container.reload(id)
          : container.add({ paths: [`plugins/${name}`] }));
        // A version that would cost a working plug is refused, and so is no valid change.
        if (applied) files.set(id, source);
        else save({ [name]: files.get(id) });
      } else if (files.has(id) && ['delete', 'remove'].includes(kind)) {
        app.remove(`plugins/${name}`);
        files.delete(id);
        expect((await (kind === 'remove' ? container.remove(id) : container.reload())).applied).toBe(true);
      } else if (files.has(id)) {
        expect((await container[kind](id)).applied).toBe(true);
        disabled[kind === 'disable' ? 'add' : 'delete'](id);
      }
    }

    const shape = shapeOf(container);
    await container.dispose();
    const count = (word) =>
      events
        .filter((each) => each.startsWith(word))
        .map((each) => each.slice(word.length))
        .toSorted();
    expect(count('stop')).toEqual(count('start'));
    expect(shape).toEqual(
      shapeOf(await start({ root: app.root, paths: ['plugins'], reloadable: true, disabled: [...disabled] })),
    );
  });
  await fc.assert(property, { seed: 20_261_220, numRuns: 40 });
});
