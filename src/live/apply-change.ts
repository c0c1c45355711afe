import type { Diagnostic } from '../../decorators/plug-error.js';
import { diagnose, messageOf, rootCausesFirst, toOneError } from '../catalog/diagnostic.js';
import type { Catalog, Entry } from '../catalog/entry.js';
import type { Host } from '../host/load-catalog.js';
import { makePlan } from '../plan/make-plan.js';
import type { Plan } from '../plan/plan.js';
import { planOptionsFor } from '../host/plan-options.js';
import type { Change } from './api.js';
import { regressions } from './regressions.js';
import { Transition, type Composition, type Stage } from './transition.js';

export interface Proposal {
  readonly composition: Composition;
  /** The modules that were imported anew for it. */
  readonly stale?: ReadonlySet<string>;
  /** What already speaks against it. */
  readonly faults?: readonly Diagnostic[];
  /** The newcomers whose failure spoils it. Any other newcomer may fail, as it may at start-up. */
  readonly mustWork?: (entry: Entry) => boolean;
}

/** Import, plan, start the new, swap, stop the old. If any but the last fails, everything is put back. */
export async function applyChange(
  stage: Stage,
  propose: (before: Composition) => Promise<Proposal>,
  throws: boolean,
): Promise<Change> {
  const { reporter } = stage.host.runtime;
  const known = new Set(reporter.diagnostics);
  const undo = stage.host.files.checkpoint();
  let outcome: Change | readonly Diagnostic[];
  try {
    outcome = await attempt(stage, await propose(stage.composition), known);
  } catch (error) {
    undo();
    throw error;
  }
  if ('applied' in outcome) return announce(outcome, stage);

  undo();
  const diagnostics = rootCausesFirst(outcome);
  const told = new Set(reporter.diagnostics.map((each) => each.message));
  for (const each of diagnostics) if (!told.has(each.message)) reporter.report(each);
  if (throws) throw toOneError('The change was refused, and all is as it was:', diagnostics);
  return { applied: false, added: [], removed: [], replaced: [], diagnostics };
}

export async function planOf(
  { gathered, disabled, removed }: Composition,
  host: Host,
): Promise<{ catalog: Catalog; plan: Plan }> {
  const whole = gathered.catalog();
  const catalog = { ...whole, entries: whole.entries.filter((each) => !removed.has(each.id)) };
  return {
    catalog,
    plan: makePlan(catalog, await planOptionsFor(catalog, host.options, host.runtime, disabled)),
  };
}

/** Resolves to the change that was made, or to the reasons for making none. */
async function attempt(
  stage: Stage,
  proposal: Proposal,
  known: ReadonlySet<Diagnostic>,
): Promise<Change | readonly Diagnostic[]> {
  const { composition, stale, faults = [], mustWork = () => false } = proposal;
  const { catalog, plan } = await planOf(composition, stage.host);
  const unfit = [...plan.rejections].flatMap(([entry, why]) => (mustWork(entry) && !canWait(why) ? why : []));
  const objections = new Set([...faults, ...unfit, ...regressions(stage.current(), catalog, plan)]);
  if (objections.size > 0) return [...objections];

  const transition = new Transition(stage, plan);
  const isAsStored = await composition.gathered.stock?.load(transition.needed.map((each) => each.entry));
  if (isAsStored === false) return attempt(stage, proposal, known);

  const failures = await transition.start(mustWork);
  if (failures.length > 0 || stage.host.runtime.isDisposed) {
    await transition.goBack();
    stage.owner.assertOpen();
    return failures;
  }

  const { reporter } = stage.host.runtime;
  const { fresh, before } = transition;
  const ids = new Set(plan.steps.map((each) => each.entry.id));
  const freshIds = fresh.map((each) => each.entry.id);
  const change = {
    added: freshIds.filter((id) => !before.has(id)),
    removed: [...before.keys()].filter((id) => !ids.has(id)),
    replaced: freshIds.filter((id) => before.has(id)),
  };
  const touched = new Set([
    ...freshIds,
    ...change.removed,
    ...fresh.flatMap((each) => each.entry.file ?? []),
    ...(stale ?? []),
  ]);
  reporter.withdraw((each) => known.has(each) && touched.has(each.id ?? each.file ?? ''));

  stage.composition = composition;
  await stage.commit(transition.next);
  const messages = new Set([...known].map((each) => each.message));
  return {
    applied: true,
    ...change,
    diagnostics: reporter.diagnostics.filter((each) => !messages.has(each.message)),
  };
}

/** A newcomer that lacks a dependency stays, and comes alive when that arrives. */
function canWait({ code, severity }: Diagnostic): boolean {
  return severity !== 'error' || code === 'MISSING_DEPENDENCY' || code === 'DEPENDENCY_REJECTED';
}

function announce(change: Change, { listeners, host }: Stage): Change {
  if (change.added.length + change.removed.length + change.replaced.length === 0) return change;
  const complain = (cause: unknown): void => {
    const problem = `A listener for changes threw: ${messageOf(cause)}`;
    host.runtime.reporter.report(
      diagnose({}, { code: 'INVALID_OPTION', problem, cure: 'Mend the listener. The change stands.', cause }),
    );
  };
  for (const listener of Array.from(listeners)) (async () => listener(change))().catch(complain);
  return change;
}
