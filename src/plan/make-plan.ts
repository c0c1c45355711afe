import type { Diagnostic } from '../../decorators/plug-error.js';
import { leftOut, rootCausesFirst, type Finding } from '../catalog/diagnostic.js';
import { compareText, type Catalog, type Entry, type TokenRef } from '../catalog/entry.js';
import { admit } from './admission.js';
import { misfit } from './contract-fit.js';
import { rejectCycles } from './cycles.js';
import { rejectAmbiguous, rejectCaptives, rejectTooDeep } from './graph-checks.js';
import { reject, stands, type Link, type Vertex } from './graph.js';
import { arrange, byPriority, startOrder } from './ordering.js';
import type { Answer, Plan, Step, Terms, Wire } from './plan.js';
import { Providers } from './providers.js';
import { wire } from './wiring.js';

/**
 * Decides which entries are accepted, what each receives and in which order they start. Entries are
 * rejected in rounds, each taking its dependents along, so that every diagnostic leads to a root cause.
 */
export function makePlan(catalog: Catalog, terms: Terms): Plan {
  const entries = catalog.entries.toSorted(
    (a, b) => byPriority(a, b) || compareText(a.file ?? '', b.file ?? ''),
  );
  const { refused, byId, warnings } = admit(entries, terms);

  // A disabled or replaced class makes way for its subclasses. A broken one does not.
  const isSetAside = (entry: Entry): boolean => refused.get(entry)?.severity === 'info';
  const extended = new Set(entries.flatMap((entry) => entry.bases));
  const providers = new Providers(
    entries.filter((entry) => !(isSetAside(entry) && extended.has(entry.key))),
    terms.hosted,
  );

  const vertices = entries.map((entry, index): Vertex => ({
    entry,
    index,
    links: [],
    users: [],
    rejection: undefined,
    depth: 0,
  }));
  const byEntry = new Map(vertices.map((vertex) => [vertex.entry, vertex]));
  const vertexOf = (entry: Entry): Vertex => byEntry.get(entry)!;

  const surroundings = { providers, byId, vertexOf, terms };
  reject(
    vertices.flatMap((vertex): [Vertex, Finding | Diagnostic][] => {
      const why = refused.get(vertex.entry) ?? wire(vertex, surroundings);
      return why ? [[vertex, why]] : [];
    }),
  );
  rejectCycles(vertices);
  const ordered = startOrder(vertices);
  do rejectCaptives(ordered);
  while (rejectAmbiguous(ordered));
  rejectTooDeep(ordered);

  const { steps, stepOf } = toSteps(ordered.filter(stands), terms);
  const rejections = new Map(
    vertices.flatMap((each) => (each.rejection ? [[each.entry, each.rejection]] : [])),
  );

  function select(token: TokenRef, asked: 'one' | 'all'): Answer {
    const misfits = new Map<Entry, Diagnostic>();
    const accepted = (candidates: readonly Entry[]): readonly Step[] =>
      arrange(
        candidates.flatMap((entry) => {
          if (rejections.has(entry)) return [];
          const finding = misfit(entry, token, terms.versions);
          if (finding) misfits.set(entry, leftOut(entry, finding));
          return finding ? [] : [stepOf(vertexOf(entry))];
        }),
      );
    const candidates = providers.of(token, asked);
    const rejected = candidates.filter((entry) => rejections.has(entry));
    return {
      steps: accepted(candidates),
      wrappers: accepted(providers.wrappersOf(token)),
      rejected,
      misfits,
    };
  }

  const diagnostics = rootCausesFirst([...catalog.diagnostics, ...rejections.values(), ...warnings]);
  return { steps, rejections, diagnostics, select };
}

const none: readonly Step[] = [];

function toSteps(
  accepted: readonly Vertex[],
  terms: Terms,
): { steps: Step[]; stepOf: (vertex: Vertex) => Step } {
  const steps = accepted.map(({ entry, depth }, rank) => ({
    depth,
    entry,
    rank,
    wires: [] as Wire[],
    requires: none,
    follows: none,
  }));
  const byIndex: Step[] = [];
  byIndex.length = accepted.reduce((count, vertex) => Math.max(count, vertex.index + 1), 0);
  accepted.forEach((vertex, rank) => (byIndex[vertex.index] = steps[rank]!));
  const stepOf = (vertex: Vertex): Step => byIndex[vertex.index]!;

  const stepsOf = (links: readonly Link[]): readonly Step[] =>
    links.length === 0 ? none : links.flatMap((link) => link.targets.filter(stands).map(stepOf));

  const collections: { steps: readonly Step[]; wrappers: readonly Step[] }[] = [];
  accepted.forEach(({ entry, links }, rank) => {
    const step = steps[rank]!;
    step.requires = stepsOf(links.filter((link) => link.kind === 'requires'));
    step.follows = stepsOf(links.filter((link) => link.kind === 'follows'));
    step.wires = entry.needs.map((need) => {
      const token = 'token' in need ? need.token : undefined;
      const own = links.filter((link) => link.need === need);
      const made = {
        need,
        steps: stepsOf(own.filter((link) => link.kind !== 'wrappers')),
        wrappers: stepsOf(own.filter((link) => link.kind === 'wrappers')),
        hosted: token !== undefined && terms.hosted.has(token.key),
      };
      if (made.steps.length > 1 || made.wrappers.length > 1) collections.push(made);
      return made;
    });
  });
  // Arranging follows the wires of other steps, so it waits until all are there.
  for (const each of collections) [each.steps, each.wrappers] = [arrange(each.steps), arrange(each.wrappers)];
  return { steps, stepOf };
}
