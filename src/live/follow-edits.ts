import type { Diagnostic } from '../../decorators/plug-error.js';
import type { Change } from '../host/api.js';
import type { Host } from '../host/host.js';
import { loadCatalog } from '../host/load-catalog.js';
import type { LoadedCatalog } from '../host/loaded-catalog.js';
import type { Plan } from '../plan/plan.js';
import { applyChange, failedModules } from './apply-change.js';

/** How long a plug must stay gone from the disk before it counts as deleted. */
const graceMilliseconds = 300;
const mostWaits = 10;

export interface Followed {
  readonly change: Change;
  /** Whether the change was refused after it had stopped an exclusive plug. */
  readonly hasInterrupted: boolean;
}

/** Makes one change of these differences on the disk, and gives the files that have failed a new try. */
export async function followEdits(host: Host, differences: readonly string[]): Promise<Followed> {
  const { context, container } = host;
  const { files } = context;
  const serving = container.table;
  const change = await applyChange(host, false, async (before) => {
    const { given, imports } = before.loaded;
    const retried = failedModules(before.loaded).filter(
      (label) => (imports.get(label) as Diagnostic).code !== 'TIMEOUT',
    );
    const stale = new Set([...files.take(differences), ...retried]);
    let loaded = await loadCatalog(context, given, before.loaded, stale);

    // In the middle of a save a file is empty or absent, which looks like the deletion of its plugs.
    for (let waits = 0; waits < mostWaits && hasVanished(serving.plan, loaded); waits++) {
      await new Promise((resolve) => setTimeout(resolve, graceMilliseconds));
      container.scope.assertOpen();
      const moved = files.differences().filter((each) => differences.includes(each));
      const labels = files.take(moved);
      for (const each of labels) stale.add(each);
      loaded = await loadCatalog(context, given, loaded, new Set(labels));
      if (moved.length === 0) break;
    }
    return { composition: { ...before, loaded }, stale };
  });
  return { change, hasInterrupted: !change.applied && container.table !== serving };
}

/** Whether a plug is gone from a file that has no fault to explain it. */
function hasVanished(plan: Plan, { entries, diagnostics }: LoadedCatalog): boolean {
  const ids = new Set(entries.map((each) => each.id));
  const faulty = new Set(diagnostics.filter((each) => each.severity === 'error').map((each) => each.file));
  return plan.steps.some(({ entry }) => !ids.has(entry.id) && !faulty.has(entry.file));
}
