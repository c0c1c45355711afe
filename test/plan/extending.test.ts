import fc from 'fast-check';
import { expect, test } from 'vitest';
import { extendPlan } from '../../src/plan/extend-plan.js';
import { entry, need, planOf, token } from './entries.js';

const { RUNS = 600, SEED = 1 } = process.env;

const extend = (plan, added, options = {}) =>
  extendPlan(
    plan,
    { entries: [...plan.catalog.entries, ...added], diagnostics: [] },
    { ...plan.options, ...options },
  );

const rarely = (arbitrary, weight = 9) => fc.oneof({ weight, arbitrary: fc.constant(undefined) }, arbitrary);
const ids = Array.from({ length: 8 }, (_, at) => `p${at}`);
const tokens = [
  ...['A', 'B', 'C', 'D'].map((name) => token(name)),
  token('E', { formerly: ['A'] }),
  token('Runner', { members: ['run'] }),
];
const anId = fc.constantFrom(...ids);
const aContract = fc.constantFrom(...tokens.slice(0, 5));
const aNeed = fc.record({
  kind: fc.constantFrom(
    'one',
    'one',
    'optional',
    'optional',
    'all',
    'all',
    'all',
    'described',
    'current',
    'wrapped',
  ),
  token: fc.oneof(
    fc.constantFrom(...tokens),
    anId.map((id) => token(id)),
  ),
  id: rarely(anId),
  later: rarely(fc.constant(true)),
});
const parts = fc.record({
  needs: fc.oneof(fc.constant([]), fc.array(aNeed, { maxLength: 2 })),
  contracts: fc.array(aContract, { maxLength: 1 }),
  bases: rarely(anId, 5),
  members: fc.constantFrom([], ['run']),
  kind: fc.constantFrom(...Array(8).fill('plug'), 'service', 'provided'),
  lifetime: fc.constantFrom('singleton', 'singleton', 'singleton', 'transient', 'scoped'),
  order: fc.nat(2),
  fallback: rarely(fc.constant(true), 3),
  before: rarely(fc.tuple(anId)),
  after: rarely(fc.tuple(anId)),
  requires: rarely(anId.map((id) => ({ [id]: '*' }))),
  id: rarely(anId, 30),
  className: rarely(anId, 30),
});

function entryOf(key, { needs, bases, id = key, ...rest }, isAdded) {
  const isProvision = rest.kind === 'provided' && rest.contracts.length > 0 && !isAdded;
  return entry(key, {
    ...rest,
    id,
    kind: isProvision || rest.kind === 'service' ? rest.kind : 'plug',
    bases: bases && bases !== key ? [bases] : [],
    needs: needs.map(({ id: wanted, later, ...each }) => ({
      ...each,
      ...(later && { later }),
      ...(wanted && ['one', 'optional'].includes(each.kind) && { id: wanted }),
    })),
  });
}

/** All that a container reads from a plan, but for the order of steps that do not need each other. */
function summaryOf(plan) {
  const names = (steps) => steps.map((step) => (plan.steps[step.rank] === step ? step.entry.key : 'foreign'));
  const selection = ({ steps, standby, wrappers }) => [steps, standby, wrappers].map(names);
  const questions = [...tokens, ...ids.map((id) => token(id))].flatMap((each) => [
    [each, 'one'],
    [each, 'all'],
  ]);
  return {
    steps: Object.fromEntries(
      plan.steps.map(({ entry: { key }, depth, wires, requires, follows }) => [
        key,
        [depth, wires.map(selection), names(requires), names(follows)],
      ]),
    ),
    messages: plan.diagnostics.map(({ message }) => message),
    answers: questions.map((each) => plan.select(...each)).map((each) => [selection(each), each.rejected]),
  };
}

test('an extended plan is the one that planning everything gives', () => {
  let extended = 0;
  const property = fc.property(
    fc.array(parts, { minLength: 3, maxLength: 8 }),
    fc.integer({ min: 1, max: 2 }),
    fc.record({ disabled: rarely(fc.tuple(anId), 2), prefer: rarely(fc.tuple(anId), 2) }),
    (all, count, options) => {
      const entries = all.map((each, at) => entryOf(ids[at], each, at >= all.length - count));
      const { plan } = planOf(entries.slice(0, -count), options);
      const next = extend(plan, entries.slice(-count));
      if (!next) return;
      extended++;
      expect(summaryOf(next)).toEqual(summaryOf(planOf(entries, options).plan));
      expect(next.steps.slice(0, plan.steps.length)).toEqual(plan.steps);
    },
  );
  fc.assert(property, { seed: Number(SEED), numRuns: Number(RUNS) });
  expect(extended).toBeGreaterThan(RUNS / 20);
});

const earlier = [
  entry('log'),
  entry('a', { contracts: ['Tool'], needs: ['log'] }),
  entry('broken', { needs: ['Socket'] }),
  entry('timer', { needs: [need('Tool', 'wrapped')] }),
];

test('a plug that nobody asks for is planned by itself, beside a broken plug and a wrapper', () => {
  const { plan } = planOf(earlier);
  const added = entry('b', {
    contracts: ['Tool'],
    needs: ['log'],
    order: -1,
    after: ['a'],
    requires: { log: '*' },
  });
  const { steps, diagnostics, select } = extend(plan, [added]);
  expect(steps.map((each) => each.entry.id)).toEqual(['log', 'a', 'timer', 'b']);
  expect(steps[3].wires[0].steps[0]).toBe(plan.steps[0]);
  expect(select(token('Tool'), 'all').steps).toEqual([steps[1], steps[3]]);
  expect(plan.select(token('Tool'), 'all').steps).toEqual([steps[1]]);
  expect(diagnostics).toEqual(plan.diagnostics);
});

test('added plugs that ask for one collection share it', () => {
  const menus = ['x', 'y'].map((id) => entry(id, { needs: [need('Tool', 'all')] }));
  const [x, y] = extend(planOf([...earlier, entry('b', { contracts: ['Tool'] })]).plan, menus).steps.slice(
    -2,
  );
  expect(x.wires[0].steps.map((each) => each.entry.id)).toEqual(['a', 'b']);
  expect(x.wires[0].steps).toBe(y.wires[0].steps);
});

test.each([
  ['is what an earlier one lacks', entry('b', { contracts: ['Socket'] })],
  ['has the name of what an earlier one lacks', entry('b', { className: 'Socket' })],
  ['takes an id', entry('b', { id: 'a' })],
  ['goes before another', entry('b', { before: ['a'] })],
  ['could use a broken one', entry('b', { needs: [need('broken', 'optional')] })],
  ['lacks something', entry('b', { needs: ['Db'] })],
])('everything is planned again for a plug that %s', (_, added) => {
  expect(extend(planOf(earlier).plan, [added])).toBeUndefined();
});

test.each([
  ['follows it', { after: ['log', 'b'] }],
  ['goes before it', { before: ['nobody', 'b'] }],
  ['requires it', { requires: { log: '*', b: '*' } }],
])('everything is planned again when an earlier plug %s', (_, more) => {
  expect(extend(planOf([...earlier, entry('c', more)]).plan, [entry('b')])).toBeUndefined();
});

test('everything is planned again beside a replaced class, and for a subclass of a disabled one', () => {
  const replaced = [entry('real'), entry('fake', { kind: 'provided', contracts: ['real'] })];
  expect(extend(planOf([...earlier, ...replaced]).plan, [entry('b')])).toBeUndefined();
  const { plan } = planOf([...earlier, entry('base')], { disabled: ['base'] });
  expect(extend(plan, [entry('b', { bases: ['base'] })])).toBeUndefined();
});

test('a wrapper is planned by itself only while nobody asks for its contract', () => {
  const wrapper = entry('b', { needs: [need('Tool', 'wrapped'), { kind: 'context' }] });
  const tools = [
    entry('a', { contracts: ['Tool'] }),
    entry('broken', { contracts: ['Tool'], needs: ['Db'] }),
  ];
  expect(extend(planOf(tools).plan, [wrapper]).select(token('Tool'), 'all').wrappers).toHaveLength(1);
  expect(extend(planOf([...tools, entry('c', { needs: ['Tool'] })]).plan, [wrapper])).toBeUndefined();
});

test('everything is planned again when an entry has gone, or an option is another', () => {
  const { plan } = planOf(earlier);
  expect(extendPlan(plan, { entries: earlier.slice(1), diagnostics: [] }, plan.options)).toBeUndefined();
  expect(extend(plan, [], { disabled: new Set(['a']) })).toBeUndefined();
  expect(extend(plan, [], { external: new Set(['Socket']) })).toBeUndefined();
  expect(extend(planOf(earlier, { external: ['Socket'] }).plan, [], { external: new Set() })).toBeUndefined();
  expect(extend(plan, []).steps).toEqual(plan.steps);
});
