import type { Arrow } from './drawing.js';
import { svgElement } from './element.js';

export function drawArrows(
  canvas: SVGElement,
  arrows: readonly Arrow[],
  cards: readonly HTMLElement[],
): void {
  const origin = canvas.getBoundingClientRect();
  const frameOf = (card: HTMLElement): DOMRect => {
    const { x, y, width, height } = card.getBoundingClientRect();
    return new DOMRect(x - origin.x, y - origin.y, width, height);
  };
  const paths = arrows.map(({ from, to, isRequired }) =>
    svgElement('path', {
      class: isRequired ? 'arrow' : 'arrow loose',
      d: curve(frameOf(cards[from]!), frameOf(cards[to]!)),
      'marker-end': 'url(#head)',
    }),
  );
  const head = svgElement('marker', {
    id: 'head',
    viewBox: '0 0 8 8',
    refX: '7',
    refY: '4',
    markerWidth: '5',
    markerHeight: '5',
    orient: 'auto',
  });
  head.append(svgElement('path', { d: 'M0 0L8 4L0 8z' }));
  canvas.replaceChildren(head, ...paths);
}

/** Connects the edges that face each other. Within one row, it curves below both cards. */
function curve(from: DOMRect, to: DOMRect): string {
  const bend = 28;
  const [isBelow, isAbove] = [to.top >= from.bottom, to.bottom <= from.top];
  const [x1, x2] = [from.x + from.width * 0.45, to.x + to.width * 0.55];
  const [y1, pull1] = isAbove ? [from.top, -bend] : [from.bottom, bend];
  const [y2, pull2] = isBelow ? [to.top, -bend] : [to.bottom, bend];
  return `M${x1} ${y1}C${x1} ${y1 + pull1} ${x2} ${y2 + pull2} ${x2} ${y2}`;
}
