import { shown, type Panel } from './summary.js';

const [columnWidth, labelWidth, barWidth, rowHeight, margin] = [440, 160, 200, 18, 16];

/** A bar chart for each panel, two abreast, each on a linear scale of its own. */
export function chartOf(panels: readonly (Panel & { benchmark: string })[]): string {
  const shapes: string[] = [];
  let top = margin;
  for (let at = 0; at < panels.length; at += 2) {
    const row = panels.slice(at, at + 2);
    row.forEach((panel, column) => {
      shapes.push(
        `<g transform="translate(${margin + column * columnWidth} ${top})">`,
        ...draw(panel),
        '</g>',
      );
    });
    top += (Math.max(...row.map(({ bars }) => bars.length)) + 2.5) * rowHeight;
  }
  const note =
    "Medians. Each panel has its own linear scale. Blue is plugwell's. A faded bar runs off its scale.";
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${2 * (columnWidth + margin)} ${top + 2 * margin}" font-family="sans-serif" font-size="12" fill="#1f2328">
<title>plugwell's benchmarks</title>
<linearGradient id="cut"><stop offset=".7" stop-color="#9aa4af"/><stop offset="1" stop-color="#fff"/></linearGradient>
<rect width="100%" height="100%" fill="#fff"/>
${shapes.join('\n')}
<text x="${margin}" y="${top + margin / 2}" fill="#59636e">${note}</text>
</svg>
`;
}

function draw({ benchmark, figure, bars, verdicts }: Panel & { benchmark: string }): string[] {
  const isOurs = (name: string): boolean =>
    verdicts.some(({ of }) => of === name) || name.startsWith('plugwell');
  const compared = bars.filter(({ name }) => isOurs(name) || verdicts.some(({ over }) => over === name));
  // One very slow contender would flatten the bars that are compared.
  const reach = 10 * Math.max(...compared.map(({ median }) => median));
  const full = Math.max(...bars.map(({ median }) => median).filter((each) => each <= reach)) || 1;
  return [
    `<text y="12" font-weight="bold">${escape(`${benchmark}: ${figure.replace(/ (\S+)$/, ' ($1)')}`)}</text>`,
    ...bars.flatMap(({ name, median }, at) => {
      const y = (at + 1.25) * rowHeight;
      const width = Math.max(1, Math.round(Math.min(median / full, 1.1) * barWidth));
      const fill = median > full ? 'url(#cut)' : isOurs(name) ? '#0969da' : '#9aa4af';
      return [
        `<text x="${labelWidth - 6}" y="${y + 11}" text-anchor="end">${escape(name)}</text>`,
        `<rect x="${labelWidth}" y="${y}" width="${width}" height="14" fill="${fill}"/>`,
        `<text x="${labelWidth + width + 5}" y="${y + 11}">${shown(median)}</text>`,
      ];
    }),
  ];
}

function escape(text: string): string {
  return text.replace(/[<>&]/g, (character) => `&#${character.charCodeAt(0)};`);
}
