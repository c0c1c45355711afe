import type { Diagnostic } from '../../decorators/plug-error.js';
import type { Finding } from '../catalog/diagnostic.js';
import { compareText, type Catalog, type Entry } from '../catalog/entry.js';
import { admit } from './admission.js';
import { tierOf } from './choice.js';
import { rejectCycles } from './cycles.js';
import { rejectAmbiguous, rejectCaptives, rejectTooDeep } from './graph-checks.js';
import { addVertex, connect, reject, isAccepted, type Vertex } from './graph.js';
import { withLookups } from './lookups.js';
import { cureFinder } from './missing.js';
import { byPriority, orderWithoutCycles, startOrder } from './ordering.js';
import type { Plan, PlanOptions } from './plan.js';
import { Providers } from './providers.js';
import { toSteps } from './steps.js';
import { wire } from './wiring.js';

/**
 * Decides which entries are accepted, what each receives and in which order they start. Entries are
 * rejected in rounds, each taking its dependents along, so that every diagnostic leads to a root cause.
 */
export function makePlan(catalog: Catalog, options: PlanOptions): Plan {
  const entries = catalog.entries.toSorted(
    (a, b) => byPriority(a, b) || compareText(a.file ?? '', b.file ?? ''),
  );
  const { refused, byId, warnings } = admit(entries, options);
  const providers = new Providers(entries, refused, options);

  const vertices: Vertex[] = [];
  const { prefer = [] } = options;
  const byEntry = new Map(entries.map((entry) => [entry, addVertex(vertices, entry, tierOf(entry, prefer))]));
  const vertexOf = (entry: Entry): Vertex => byEntry.get(entry)!;
  const groups = new Map<readonly Entry[], Vertex>();
  function groupOf(members: readonly Entry[]): Vertex {
    if (!groups.has(members)) {
      groups.set(members, addVertex(vertices, members[0]!, 0, true));
      connect(groups.get(members)!, 'all', members.map(vertexOf));
    }
    return groups.get(members)!;
  }

  const howToProvide = cureFinder(entries);
  const context = { providers, byId, options, vertexOf, groupOf, howToProvide };
  const unfit: [Vertex, Finding | Diagnostic][] = [];
  for (const vertex of byEntry.values()) {
    const why = refused.get(vertex.entry) ?? wire(vertex, context);
    if (why) unfit.push([vertex, why]);
  }
  reject(unfit);
  const acyclic = orderWithoutCycles(vertices);
  if (!acyclic) rejectCycles(vertices);
  const ordered = acyclic ?? startOrder(vertices);
  // A rejection may change who wins elsewhere, so the checks run until none finds anything.
  while (rejectCaptives(ordered) || rejectAmbiguous(ordered) || rejectTooDeep(ordered));

  const accepted = ordered.filter((each) => isAccepted(each) && !each.isGroup);
  const steps = toSteps(accepted, vertices.length, options);
  const rejections = new Map(
    vertices.filter((each) => !isAccepted(each)).map((each) => [each.entry, each.rejection!]),
  );
  return withLookups({ catalog, options, entries, steps, rejections, warnings }, providers);
}
