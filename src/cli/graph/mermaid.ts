import { linesOf, styleClassOf } from './draw.js';
import type { Drawing } from './page/drawing.js';

/** Mermaid's defaults for `maxEdges` and `maxTextSize`, which a diagram cannot raise for itself. */
const limits = { arrows: 500, characters: 50_000 };

export function toMermaid({ boxes, arrows }: Drawing): string {
  const lines = [
    ...boxes.map((box, at) => {
      const label = `"${linesOf(box).map(asText).join('<br>')}"`;
      const styleClass = styleClassOf(box);
      return `n${at}${box.kind === 'plug' ? `[${label}]` : `(${label})`}${styleClass ? `:::${styleClass}` : ''}`;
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
 * Mermaid parses a label as HTML, Markdown, icons and formulas, and "direction TB" as a statement anywhere.
 * So everything becomes an entity, except letters, digits and harmless punctuation between them.
 */
function asText(text: string): string {
  const special =
    /(?<=direction) |(?<=www)\.|(?<![\p{L}\p{N}])[ ./_-]|[./_-](?![\p{L}\p{N}])|[^\p{L}\p{N} ./_-]/giu;
  // Mermaid finds formulas, icons and line breaks even after decoding entities. A word joiner breaks up their
  // syntax.
  const separated = text.replace(/\$(?=\$)|\\(?=n)|:(?=fa-)/g, '$&\u2060');
  return separated.replace(special, (character) => `#${character.codePointAt(0)};`);
}
