import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { format } from 'oxfmt';
import { chartOf } from './chart.js';
import { shown, type Panel } from './summary.js';

/** What one benchmark gave. */
export interface Section {
  readonly title: string;
  readonly method?: string;
  readonly machine: string;
  readonly rounds: number;
  readonly panels: readonly Panel[];
}

const at = (file: string): string => path.resolve(import.meta.dirname, '../..', file);
const read = (file: string): string => readFileSync(at(file), 'utf8');

const [page, chart, store] = ['docs/performance.md', 'docs/performance.svg', 'benchmarks/figures.json'];
const storeFormat = 1;
const marker = '<!-- npm run bench -- --write replaces everything below this line. -->';

/** Puts one benchmark's figures on the page. Those of the other `known` benchmarks come from the store. */
export async function publish(name: string, section: Section, known: readonly string[]): Promise<void> {
  const stored = existsSync(at(store)) ? JSON.parse(read(store)) : {};
  const all: Record<string, Section> = {
    ...(stored.format === storeFormat && stored.sections),
    [name]: section,
  };
  const sections = known.flatMap((each) => (all[each] ? [[each, all[each]] as const] : []));

  const [head, rest] = read(page).split(marker);
  if (rest === undefined) throw new Error(`${page} has lost the line "${marker}". Put it back.`);
  const body = [
    `![Bar charts of the figures on this page](${path.basename(chart)})`,
    overview(sections),
    ...sections.map(([each, figures]) => details(each, figures)),
  ];
  const rounded = (_key: string, value: unknown): unknown =>
    typeof value === 'number' ? Number(value.toPrecision(4)) : value;
  await write(
    store,
    JSON.stringify({ format: storeFormat, sections: Object.fromEntries(sections) }, rounded),
  );
  await write(page, [head + marker, ...body].join('\n\n'));
  const panels = sections.flatMap(([benchmark, each]) =>
    each.panels.map((panel) => ({ ...panel, benchmark })),
  );
  writeFileSync(at(chart), chartOf(panels));
}

async function write(file: string, text: string): Promise<void> {
  writeFileSync(at(file), (await format(file, text, JSON.parse(read('.oxfmtrc.json')))).code);
}

function overview(sections: readonly (readonly [string, Section])[]): string {
  const rows = sections.flatMap(([name, { panels }]) =>
    panels.flatMap(({ figure, verdicts }) =>
      verdicts.flatMap(({ of, over, value, target, isMet }) => {
        if (!target) return [];
        const measured = [over ? `${of} ÷ ${over}` : of, shown(value)];
        return [[`[${name}](#${name})`, figure, ...measured, target, isMet ? 'met' : '**missed**']];
      }),
    ),
  );
  return `## Targets\n\n${table(['benchmark', 'figure', 'of', 'result', 'target', 'verdict'], rows)}`;
}

function details(name: string, { title, method, machine, rounds, panels }: Section): string {
  const contenders = new Set(panels.flatMap(({ bars }) => bars.map((bar) => bar.name)));
  const rows = [...contenders].map((contender) => [
    contender,
    ...panels.map(({ bars }) => {
      const bar = bars.find((each) => each.name === contender);
      if (!bar) return '';
      return shown(bar.median) + (rounds > 1 ? ` (${shown(bar.least)}–${shown(bar.most)})` : '');
    }),
  ]);
  return [
    `## ${name}`,
    `${title[0]!.toUpperCase()}${title.slice(1)}. ${rounds > 1 ? `${rounds} runs` : 'One run'} on ${machine}.`,
    table(['contender', ...panels.map(({ figure }) => figure)], rows),
    ...(method?.split('\n\n').map((paragraph) => paragraph.replaceAll('\n', ' ')) ?? []),
  ].join('\n\n');
}

function table(heads: readonly string[], rows: readonly (readonly string[])[]): string {
  return [heads, heads.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
