import { shown, type Panel, type Verdict } from './summary.js';

/** For a terminal: each figure as its median and range, then each ratio with its target. */
export function report(panels: readonly Panel[]): string {
  const width = Math.max(...panels.flatMap(({ bars }) => bars.map(({ name }) => name.length)));
  return panels
    .flatMap(({ figure, bars, verdicts }) => [
      `  ${figure}`,
      ...bars.map(
        ({ name, median, least, most }) =>
          `    ${name.padEnd(width)} ${shown(median).padStart(8)}  (${shown(least)} to ${shown(most)})`,
      ),
      ...verdicts.map((each) => `    ${lineOf(each)}`),
    ])
    .join('\n');
}

function lineOf({ of, over, value, target, isMet }: Verdict): string {
  const line = `${over ? `${of} / ${over}` : of} = ${shown(value)}`;
  return target ? `${line}, target ${target}: ${isMet ? 'met' : 'MISSED'}` : line;
}
