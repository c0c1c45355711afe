import { linesOf, toneOf } from './draw.js';
import type { Drawing } from './page/drawing.js';

/** Mermaid's defaults for `maxEdges` and `maxTextSize`, which a diagram cannot raise for itself. */
const limits = { arrows: 500, characters: 50_000 };

export function toMermaid({ boxes, arrows }: Drawing): string {
  const lines = [
    ...boxes.map((box, at) => {
      const label = `"${linesOf(box).map(asText).join('<br>')}"`;
      const tone = toneOf(box);
      return `n${at}${box.kind === 'plug' ? `[${label}]` : `(${label})`}${tone ? `:::${tone}` : ''}`;
    }),
    ...arrows.map(({ from, to, isRequired }) => `n${from} ${isRequired ? '-->' : '-.->'} n${to}`),
    'classDef fault fill:#fdecea,stroke:#b3261e,color:#000',
    'classDef aside fill:#eee,stroke:#777,color:#000,stroke-dasharray:4',
  ];
  return `flowchart LR\n${lines.map((line) => `  ${line}\n`).join('')}`;
}

export function isTooBigForMermaid({ arrows }: Drawing, text: string): boolean {
  return arrows.length > limits.arrows || text.length > limits.characters;
}

/**
 * Mermaid reads a label as HTML, Markdown, icons and formulas, and "direction TB" as a statement wherever it
 * stands. So all is written as entities but letters, digits, and harmless signs between them.
 */
function asText(text: string): string {
  const special =
    /(?<=direction) |(?<=www)\.|(?<![\p{L}\p{N}])[ ./_-]|[./_-](?![\p{L}\p{N}])|[^\p{L}\p{N} ./_-]/giu;
  // It finds formulas, icons and line breaks even after decoding entities. An invisible word joiner parts their signs.
  const parted = text.replace(/\$(?=\$)|\\(?=n)|:(?=fa-)/g, '$&\u2060');
  return parted.replace(special, (character) => `#${character.codePointAt(0)};`);
}
