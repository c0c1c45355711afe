import { linesOf, styleClassOf } from './draw.js';
import type { Box, Drawing } from './page/drawing.js';

const styles = {
  fault: 'color="#b3261e", fillcolor="#fdecea"',
  aside: 'color="#777777", fillcolor="#eeeeee"',
};

export function toDot({ boxes, arrows }: Drawing): string {
  const lines = [
    'rankdir=LR',
    'node [shape=box, style=filled, fillcolor=white, fontname="sans-serif"]',
    ...boxes.map((box, at) => `n${at} [${attributesOf(box).join(', ')}]`),
    ...arrows.map(({ from, to, isRequired }) => `n${from} -> n${to}${isRequired ? '' : ' [style=dashed]'}`),
  ];
  return `digraph plugs {\n${lines.map((line) => `  ${line};\n`).join('')}}\n`;
}

function attributesOf(box: Box): string[] {
  const styleClass = styleClassOf(box);
  return [
    `label="${linesOf(box).map(asText).join('\\n')}"`,
    ...(box.kind === 'plug' ? [] : ['style="filled,rounded"']),
    ...(styleClass ? [styles[styleClass]] : []),
  ];
}

/** Graphviz reads entities and backslash escapes, even in a quoted label. */
function asText(text: string): string {
  return text.replaceAll('&', '&amp;').replace(/["\\]/g, '\\$&');
}
