import { makePlan } from '../../src/plan/make-plan.js';
import { versions } from '../../src/plan/versions.js';

export const token = (name, more = {}) => ({ key: name, name, ...more });

/** A need for the entry or contract with this name. */
export const need = (name, kind = 'one', more = {}) => ({ kind, token: token(name), ...more });

/** A singleton plug whose class, id and display name are all `id`. Strings in `needs` and `contracts` are names. */
export const entry = (id, { needs = [], contracts = [], ...more } = {}) => ({
  key: id,
  id,
  displayName: id,
  kind: 'plug',
  lifetime: 'singleton',
  bases: [],
  members: [],
  needs: needs.map((each) => (typeof each === 'string' ? need(each) : each)),
  contracts: contracts.map((each) => (typeof each === 'string' ? token(each) : each)),
  ...more,
});

/** Plans plain entries. Gives the ids in the order in which they start, and each diagnostic as `CODE id`. */
export function planOf(entries, { contracts = [], disabled = [], external = [], prefer } = {}) {
  const plan = makePlan(
    { entries, diagnostics: [] },
    { contracts, disabled: new Set(disabled), external: new Set(external), prefer, versions },
  );
  const idsOf = (steps) => steps.map((step) => step.entry.id);
  const summary = ({ steps, standby }) => [idsOf(steps).join(' '), ...idsOf(standby)].join(' | ');
  return {
    started: idsOf(plan.steps),
    reported: plan.diagnostics.map(({ code, id }) => `${code} ${id}`),
    messages: plan.diagnostics.map(({ message }) => message),
    plan,
    /** For each need of a plug: who answers it, then `| ` and those on standby. */
    wired: (id) => plan.steps.find((step) => step.entry.id === id).wires.map(summary),
    one: (name) => summary(plan.select(token(name), 'one')),
    listed: (name) => idsOf(plan.select(token(name), 'all').steps),
  };
}
