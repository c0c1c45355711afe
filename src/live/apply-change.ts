import type { Diagnostic } from '../../decorators/plug-error.js';
import { rootCausesFirst, toOneError } from '../catalog/diagnostic.js';
import type { Entry } from '../catalog/entry.js';
import type { Change } from '../host/api.js';
import type { Host } from '../host/host.js';
import type { LoadedCatalog } from '../host/loaded-catalog.js';
import { planFor, type Composition } from '../host/composition.js';
import { Transition } from '../host/transition.js';
import { extendPlan } from '../plan/extend-plan.js';
import { makePlan } from '../plan/make-plan.js';
import { regressions } from './regressions.js';

export interface Proposal {
  readonly composition: Composition;
  /** The modules that were imported anew for it. */
  readonly stale?: ReadonlySet<string>;
  /** The errors that already rule it out. */
  readonly faults?: readonly Diagnostic[];
  /** The new entries whose failure rules it out. Any other new entry may fail, as it may at start-up. */
  readonly mustWork?: (entry: Entry) => boolean;
}

export type Propose = (before: Composition) => Promise<Proposal>;

/** Import, plan, start the new, swap, stop the old. If any but the last fails, everything is put back. */
export async function applyChange(host: Host, throws: boolean, propose: Propose): Promise<Change> {
  const { reporter } = host.context;
  const known = new Set(reporter.diagnostics);
  const undo = host.context.files.checkpoint();
  let outcome: Change | readonly Diagnostic[];
  try {
    outcome = await attempt(host, await propose(host.composition), known);
  } catch (error) {
    undo();
    throw error;
  }
  if ('applied' in outcome) return announce(outcome, host);

  undo();
  const diagnostics = rootCausesFirst(outcome);
  const told = new Set(reporter.diagnostics.map((each) => each.message));
  for (const each of diagnostics) if (!told.has(each.message)) reporter.report(each);
  if (throws) throw toOneError('The change was refused, and all is as it was:', diagnostics);
  return { applied: false, added: [], removed: [], replaced: [], diagnostics };
}

/** The labels of the modules that could not be imported. */
export function failedModules({ imports }: LoadedCatalog): string[] {
  return [...imports.keys()].filter((label) => 'code' in imports.get(label)!);
}

/** Resolves to the change that was made, or to the reasons for making none. */
async function attempt(
  host: Host,
  proposal: Proposal,
  known: ReadonlySet<Diagnostic>,
): Promise<Change | readonly Diagnostic[]> {
  const { composition, stale, faults = [], mustWork = () => false } = proposal;
  const serving = host.container.table.plan;
  const plan = await planFor(
    composition,
    host.context,
    (catalog, options) => extendPlan(serving, catalog, options) ?? makePlan(catalog, options),
  );
  const transition = new Transition(host, composition, plan);
  const { fresh, outgoing } = transition;
  const freshIds = new Set(fresh.map((each) => each.entry.id));
  const gone = [...outgoing.values()].filter((each) => !freshIds.has(each.entry.id));

  const unfit = [...plan.rejections].flatMap(([entry, why]) => (mustWork(entry) && !canWait(why) ? why : []));
  const objections = new Set([...faults, ...unfit, ...regressions(gone, serving, plan)]);
  if (objections.size > 0) return [...objections];

  const isAsStored = await composition.loaded.stored?.load(transition.needed.map((each) => each.entry));
  if (isAsStored === false) return attempt(host, proposal, known);

  const failures = await transition.start(mustWork);
  if (failures.length > 0 || host.isDisposed) {
    await transition.rollBack();
    host.container.scope.assertOpen();
    return failures;
  }

  const { reporter } = host.context;
  const change = {
    added: [...freshIds].filter((id) => !outgoing.has(id)),
    removed: gone.map((each) => each.entry.id),
    replaced: [...freshIds].filter((id) => outgoing.has(id)),
  };
  const touched = new Set([
    ...freshIds,
    ...change.removed,
    ...fresh.flatMap((each) => each.entry.file ?? []),
    ...(stale ?? []),
  ]);
  reporter.withdraw((each) => known.has(each) && touched.has(each.id ?? each.file ?? ''));

  await transition.commit();
  const messages = new Set([...known].map((each) => each.message));
  return {
    applied: true,
    ...change,
    diagnostics: reporter.diagnostics.filter((each) => !messages.has(each.message)),
  };
}

/** A new plug that lacks a dependency is kept, and starts when that arrives. */
function canWait({ code, severity }: Diagnostic): boolean {
  return severity !== 'error' || code === 'MISSING_DEPENDENCY' || code === 'DEPENDENCY_REJECTED';
}

function announce(change: Change, { events }: Host): Change {
  if (change.added.length + change.removed.length + change.replaced.length > 0) events.emit('change', change);
  return change;
}
