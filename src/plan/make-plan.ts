import type { Diagnostic } from '../../decorators/plug-error.js';
import { leftOut, rootCausesFirst, type Finding } from '../catalog/diagnostic.js';
import { compareText, type Catalog, type Entry, type TokenRef } from '../catalog/entry.js';
import { admit } from './admission.js';
import { mismatch } from './contract-fit.js';
import { rejectCycles } from './cycles.js';
import { rejectAmbiguous, rejectCaptives, rejectTooDeep } from './graph-checks.js';
import { reject, isAccepted, type Vertex } from './graph.js';
import { arrange, byPriority, orderWithoutCycles, startOrder } from './ordering.js';
import type { Lookup, Plan, Step, PlanOptions } from './plan.js';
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
    options.external,
  );

  const vertices = entries.map((entry, index): Vertex => ({
    entry,
    index,
    edges: [],
    users: [],
    rejection: undefined,
    depth: 0,
  }));
  const byEntry = new Map(vertices.map((vertex) => [vertex.entry, vertex]));
  const vertexOf = (entry: Entry): Vertex => byEntry.get(entry)!;

  const context = { providers, byId, vertexOf, options };
  const unfit: [Vertex, Finding | Diagnostic][] = [];
  for (const vertex of vertices) {
    const why = refused.get(vertex.entry) ?? wire(vertex, context);
    if (why) unfit.push([vertex, why]);
  }
  reject(unfit);
  const acyclic = orderWithoutCycles(vertices);
  if (!acyclic) rejectCycles(vertices);
  const ordered = acyclic ?? startOrder(vertices);
  do rejectCaptives(ordered);
  while (rejectAmbiguous(ordered));
  rejectTooDeep(ordered);

  const { steps, stepOf } = toSteps(ordered.filter(isAccepted), options);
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
    const accepted = (candidates: readonly Entry[]): readonly Step[] =>
      arrange(candidates.filter(fits).map((entry) => stepOf(vertexOf(entry))));
    const candidates = providers.of(token, asked);
    const rejected = candidates.filter((entry) => rejections.has(entry));
    return {
      steps: accepted(candidates),
      wrappers: accepted(providers.wrappersOf(token)),
      rejected,
      mismatches,
    };
  }

  const diagnostics = rootCausesFirst([...catalog.diagnostics, ...rejections.values(), ...warnings]);
  return { steps, rejections, diagnostics, select };
}
