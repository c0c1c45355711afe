import type { Diagnostic } from '../../decorators/plug-error.js';
import type { Binding } from '../container/interfaces.js';
import type { Plan, Step } from '../plan/plan.js';
import { withDependents } from '../plan/reach.js';

/**
 * Why plugs that work now are `gone` from the new plan. A plug that is deleted, removed or disabled is
 * meant to go, and takes along those that need it; any other loss rules the change out.
 */
export function regressions(gone: readonly Binding[], serving: Plan, plan: Plan): Diagnostic[] {
  const lost = gone.filter((each) => !each.failure && each.factory);
  if (lost.length === 0) return [];

  const rejections = new Map(
    [...plan.rejections]
      .filter(([, why]) => why.code !== 'DUPLICATE_ID')
      .map(([entry, why]) => [entry.id, why]),
  );
  const failures = plan.catalog.diagnostics.filter(
    (each) => each.severity === 'error' && each.file !== undefined,
  );
  // A package that cannot be read is reported by its folder.
  const reasonFor = ({ entry: { id, file } }: Step): Diagnostic | undefined =>
    rejections.get(id) ?? failures.find((each) => file === each.file || file?.startsWith(`${each.file}/`));

  const meant = lost
    .map((each) => each.step)
    .filter((step) => (reasonFor(step)?.severity ?? 'info') === 'info');
  const excused = withDependents(meant, serving);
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
