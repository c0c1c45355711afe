import { isLeftOut, timeOf } from './cards.js';
import type { Arrow, Drawing } from './drawing.js';
import { element } from './element.js';

export function legend(): HTMLElement[] {
  return [
    element('h2', {}, 'Choose a plug'),
    element('p', {}, 'The page then shows only what it needs and who needs it. Escape goes back.'),
    element(
      'p',
      {},
      'An arrow leads to what is needed. A dashed one is optional, or one of many. Where there are too many to read, choose a plug to see its own.',
    ),
    element(
      'p',
      {},
      "The bar under a card is its file's import time. The first file to use a library or the compiler pays for loading it.",
    ),
  ];
}

/** All that is known of one box. `choose` moves on to a neighbour. */
export function detailsOf(
  { boxes, arrows }: Drawing,
  at: number,
  choose: (at: number) => void,
): HTMLElement[] {
  const box = boxes[at]!;
  const fields = Object.entries({
    kind: [box.kind, ...(box.tags ?? [])].join(', '),
    id: box.id,
    file: box.file,
    version: box.version,
    contracts: box.contracts.join(', '),
    lifetime: box.lifetime,
    import: timeOf(box),
  }).flatMap(([label, value]) => (value ? [element('dt', {}, label), element('dd', {}, value)] : []));

  function neighbours(title: string, near: keyof Arrow, far: 'from' | 'to'): HTMLElement {
    const items = arrows
      .filter((arrow) => arrow[near] === at)
      .map(({ [far]: other, need }) => {
        const className = isLeftOut(boxes[other]!) ? 'link fault' : 'link';
        const link = element('button', { className, onclick: () => choose(other) }, boxes[other]!.name);
        return element('li', {}, link, need !== boxes[other]!.name && element('small', {}, need));
      });
    return element(
      'section',
      { ariaLabel: title },
      element('h3', {}, `${title} (${items.length})`),
      element('ul', {}, ...items),
    );
  }

  return [
    element('h2', {}, box.name),
    ...(box.description ? [element('p', {}, box.description)] : []),
    ...(box.cause
      ? [element('p', { className: 'cause' }, element('b', {}, box.cause.code), `\n${box.cause.message}`)]
      : []),
    element('dl', {}, ...fields),
    neighbours('Needs', 'from', 'to'),
    neighbours('Needed by', 'to', 'from'),
  ];
}
