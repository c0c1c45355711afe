import type { Diagnostic } from '../../decorators/plug-error.js';
import { leftOut, rootCausesFirst, type Finding } from '../catalog/diagnostic.js';
import { compareText, type Catalog, type Entry, type TokenRef } from '../catalog/entry.js';
import { admit } from './admission.js';
import { best, tierOf } from './choice.js';
import { mismatch } from './contract-fit.js';
import { rejectCycles } from './cycles.js';
import { rejectAmbiguous, rejectCaptives, rejectTooDeep } from './graph-checks.js';
import { addVertex, connect, reject, isAccepted, type Vertex } from './graph.js';
import { cureFinder } from './missing.js';
import { arrange, byPriority, orderWithoutCycles, startOrder } from './ordering.js';
import type { Lookup, Plan, PlanOptions } from './plan.js';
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

  // A disabled or replaced class makes way for its subclasses. A broken one does not.
  const isSetAside = (entry: Entry): boolean => refused.get(entry)?.severity === 'info';
  const extended = new Set(refused.size > 0 ? entries.flatMap((entry) => entry.bases) : []);
  const providers = new Providers(
    entries.filter((entry) => !(isSetAside(entry) && extended.has(entry.key))),
    new Set([...refused.keys()].filter((entry) => refused.get(entry)!.code === 'REPLACED')),
    options,
  );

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
  const { steps, stepOf, choose } = toSteps(accepted, vertices.length, options);
  const rejections = new Map(
    vertices.filter((each) => !isAccepted(each)).map((each) => [each.entry, each.rejection!]),
  );

  function select(token: TokenRef, asked: 'one' | 'all'): Lookup {
    const mismatches = new Map<Entry, Diagnostic>();
    const fits = (entry: Entry): boolean => {
      if (rejections.has(entry)) return false;
      const finding = mismatch(entry, token, options.versions);
      if (finding) mismatches.set(entry, leftOut(entry, finding));
      return !finding;
    };
    const candidates = providers.of(token, asked);
    const fitting = candidates.filter(fits).map(vertexOf);
    const winners = asked === 'one' ? best(fitting) : fitting;
    const isDecided = asked === 'one' && winners.length === 1;
    return {
      ...(isDecided ? choose(fitting) : { steps: arrange(winners.map(stepOf)), standby: [] }),
      wrappers: arrange(providers.wrappersOf(token).filter(fits).map(vertexOf).map(stepOf)),
      rejected: candidates.filter((entry) => rejections.has(entry)),
      mismatches,
    };
  }

  const diagnostics = rootCausesFirst([...catalog.diagnostics, ...rejections.values(), ...warnings]);
  return { steps, rejections, diagnostics, select, howToProvide };
}
