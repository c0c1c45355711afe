import type { Comparison } from './benchmark.js';
import type { Runs } from './measure.js';

/** One figure of one benchmark. */
export interface Panel {
  readonly figure: string;
  readonly bars: readonly { name: string; median: number; least: number; most: number }[];
  readonly verdicts: readonly Verdict[];
}

export interface Verdict {
  readonly of: string;
  readonly over?: string;
  /** A ratio, or with no `over` the figure itself. */
  readonly value: number;
  readonly target?: string;
  readonly isMet: boolean;
}

/** A panel for each compared figure. */
export function summarise(comparisons: readonly Comparison[], runs: Runs): Panel[] {
  return [...new Set(comparisons.map((each) => each.figure))].map((figure) => {
    const bars = [...runs].flatMap(([name, figures]) => {
      const values = figures.flatMap((each) => each[figure] ?? []).toSorted((a, b) => a - b);
      const median = (values[(values.length - 1) >> 1]! + values[values.length >> 1]!) / 2;
      return values.length > 0 ? { name, median, least: values[0]!, most: values.at(-1)! } : [];
    });
    const verdicts = comparisons.filter((each) => each.figure === figure).map((each) => judge(each, bars));
    return { figure, bars, verdicts };
  });
}

function judge({ figure, of, over = [], atMost, atLeast }: Comparison, bars: Panel['bars']): Verdict {
  const medianOf = (name: string): number => {
    const bar = bars.find((each) => each.name === name);
    if (!bar) throw new Error(`"${name}" must measure "${figure}".`);
    return bar.median;
  };
  const [best] = [over].flat().toSorted((a, b) => medianOf(a) - medianOf(b));
  const value = medianOf(of) / (best === undefined ? 1 : medianOf(best));
  const bounds = Object.entries({ 'at least': atLeast, 'at most': atMost }).flatMap(([words, bound]) =>
    bound === undefined ? [] : `${words} ${bound}`,
  );
  const isMet = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  return { of, over: best, value, target: bounds.join(' and ') || undefined, isMet };
}

export function shown(value: number): string {
  return value.toLocaleString('en', { maximumSignificantDigits: 3 });
}
