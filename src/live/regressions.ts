import type { Diagnostic } from '../../decorators/plug-error.js';
import type { Catalog } from '../catalog/entry.js';
import type { Bindings } from '../container/interfaces.js';
import type { Plan, Step } from '../plan/plan.js';
import { withDependents } from '../plan/reach.js';

/**
 * Why plugs that work now would not work under the new plan. A plug that is deleted, removed or disabled is
 * meant to go, and takes along those that need it; any other loss rules the change out.
 */
export function regressions(current: Bindings, catalog: Catalog, plan: Plan): Diagnostic[] {
  const accepted = new Set(plan.steps.map((each) => each.entry.id));
  const lost = current.bindings.filter(
    (each) => !accepted.has(each.entry.id) && !each.failure && each.factory,
  );
  if (lost.length === 0) return [];

  const rejections = new Map(
    [...plan.rejections]
      .filter(([, why]) => why.code !== 'DUPLICATE_ID')
      .map(([entry, why]) => [entry.id, why]),
  );
  const failures = catalog.diagnostics.filter((each) => each.severity === 'error' && each.file !== undefined);
  // A package that cannot be read is reported by its folder.
  const reasonFor = ({ entry: { id, file } }: Step): Diagnostic | undefined =>
    rejections.get(id) ?? failures.find((each) => file === each.file || file?.startsWith(`${each.file}/`));

  const meant = lost
    .map((each) => each.step)
    .filter((step) => (reasonFor(step)?.severity ?? 'info') === 'info');
  const excused = withDependents(meant, current.plan);
  const isExcused = (step: Step): boolean => {
    const reason = reasonFor(step);
    return (
      excused.has(step) &&
      (reason?.severity !== 'error' || /^(MISSING_DEPENDENCY|DEPENDENCY_REJECTED)$/.test(reason.code))
    );
  };
  const reasons = lost.filter(({ step }) => !isExcused(step)).map(({ step }) => reasonFor(step)!);
  const roots = reasons.flatMap((each) =>
    each.code === 'DEPENDENCY_REJECTED' ? [each.cause as Diagnostic] : [],
  );
  return [...new Set([...roots, ...reasons])];
}
