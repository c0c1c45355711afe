import type { Diagnostic } from '../../decorators/plug-error.js';
import { leftOut, rootCausesFirst } from '../catalog/diagnostic.js';
import type { Entry, TokenRef } from '../catalog/entry.js';
import { best, choose } from './choice.js';
import { mismatch } from './contract-fit.js';
import { cureFinder } from './missing.js';
import { arrange } from './ordering.js';
import type { Decisions, Lookup, Plan, Step } from './plan.js';
import { Providers } from './providers.js';

/** Adds to the decisions what answers a host's requests. Its indexes are built at the first request. */
export function withLookups(decisions: Decisions, providers?: Providers): Plan {
  const { catalog, options, entries, steps, rejections, warnings } = decisions;
  let byEntry: Map<Entry, Step> | undefined;
  const stepOf = (entry: Entry): Step =>
    (byEntry ??= new Map(steps.map((step) => [step.entry, step]))).get(entry)!;
  const index = (): Providers => (providers ??= new Providers(entries, rejections, options));

  function select(token: TokenRef, asked: 'one' | 'all'): Lookup {
    const mismatches = new Map<Entry, Diagnostic>();
    const fits = (entry: Entry): boolean => {
      if (rejections.has(entry)) return false;
      const finding = mismatch(entry, token, options.versions);
      if (finding) mismatches.set(entry, leftOut(entry, finding));
      return !finding;
    };
    const candidates = index().of(token, asked);
    const fitting = candidates.filter(fits).map(stepOf);
    const winners = asked === 'one' ? best(fitting) : fitting;
    const isDecided = asked === 'one' && winners.length === 1;
    return {
      ...(isDecided ? choose(fitting) : { steps: arrange(winners), standby: [] }),
      wrappers: arrange(index().wrappersOf(token).filter(fits).map(stepOf)),
      rejected: candidates.filter((entry) => rejections.has(entry)),
      mismatches,
    };
  }

  return {
    ...decisions,
    diagnostics: rootCausesFirst([...catalog.diagnostics, ...rejections.values(), ...warnings]),
    candidatesFor: (token) => [...index().of(token, 'all'), ...index().wrappersOf(token)],
    select,
    howToProvide: cureFinder(entries),
  };
}
