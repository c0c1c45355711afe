import type { Comparison } from './benchmark.js';
import type { Runs } from './measure.js';

/** Each compared figure as its median and range, then each ratio with its target. */
export function report(comparisons: readonly Comparison[], runs: Runs): string {
  const width = Math.max(...[...runs.keys()].map((name) => name.length));
  const lines: string[] = [];
  for (const figure of new Set(comparisons.map((each) => each.figure))) {
    lines.push(`  ${figure}`);
    for (const name of runs.keys()) {
      const values = valuesOf(runs, name, figure);
      if (values.length === 0) continue;
      const range = `${shown(values[0]!)} to ${shown(values.at(-1)!)}`;
      lines.push(`    ${name.padEnd(width)} ${shown(median(values)).padStart(8)}  (${range})`);
    }
    for (const each of comparisons) if (each.figure === figure) lines.push(`    ${verdict(each, runs)}`);
  }
  return lines.join('\n');
}

function verdict({ figure, of, over, atMost, atLeast }: Comparison, runs: Runs): string {
  const ratio = median(valuesOf(runs, of, figure)) / median(valuesOf(runs, over, figure));
  if (Number.isNaN(ratio)) throw new Error(`"${of}" and "${over}" must both measure "${figure}".`);

  const line = `${of} / ${over} = ${shown(ratio)}`;
  const bounds = Object.entries({ 'at least': atLeast, 'at most': atMost }).flatMap(([words, bound]) =>
    bound === undefined ? [] : `${words} ${bound}`,
  );
  if (bounds.length === 0) return line;
  const isMet = ratio >= (atLeast ?? -Infinity) && ratio <= (atMost ?? Infinity);
  return `${line}, target ${bounds.join(' and ')}: ${isMet ? 'met' : 'MISSED'}`;
}

function valuesOf(runs: Runs, name: string, figure: string): number[] {
  return (runs.get(name) ?? []).flatMap((figures) => figures[figure] ?? []).toSorted((a, b) => a - b);
}

function median(sorted: readonly number[]): number {
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

function shown(value: number): string {
  return value.toLocaleString('en', { maximumSignificantDigits: 4 });
}
