import type { Box } from './drawing.js';
import { element } from './element.js';

export interface Group {
  readonly title: string;
  /** Indexes into the drawing's boxes. */
  readonly members: readonly number[];
}

export const isLeftOut = (box: Box): boolean => box.depth === undefined;

export function timeOf({ milliseconds }: Box): string | undefined {
  return milliseconds === undefined ? undefined : `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;
}

export function cardOf(box: Box, slowest: number): HTMLButtonElement {
  const styleClass = box.cause?.isError === false ? 'aside' : isLeftOut(box) ? 'fault' : '';
  const card = element(
    'button',
    { className: `card ${box.kind} ${styleClass}`, title: box.description ?? box.name },
    element('span', { className: 'name' }, box.name),
    element('span', { className: 'time' }, timeOf(box)),
    element('span', { className: 'note' }, box.cause?.code ?? noteOf(box)),
    box.cause && element('span', { className: 'reason' }, reasonOf(box.cause.message)),
  );
  card.style.setProperty('--share', `${(100 * (box.milliseconds ?? 0)) / slowest}%`);
  return card;
}

function noteOf({ kind, contracts, tags = [], name }: Box): string {
  if (kind === 'missing') return 'nothing provides it';
  const words = [...(kind === 'plug' ? [] : [kind]), ...tags, ...contracts.filter((each) => each !== name)];
  return words.join(' · ') || kind;
}

/** The card shows the name already. */
function reasonOf(message: string): string {
  return message.split('\n', 1)[0]!.replace(/^.*?" was left out: /, '');
}

/** First what is missing or left out, root causes first. Then the rest, each above its dependencies. */
export function byLayer(boxes: readonly Box[]): Group[] {
  const rank = ({ cause }: Box): number => {
    if (!cause) return 0;
    return cause.isError ? 1 + Number(cause.code === 'DEPENDENCY_REJECTED') : 3;
  };
  const indexes = [...boxes.keys()];
  const leftOut = indexes
    .filter((at) => isLeftOut(boxes[at]!))
    .sort((a, b) => rank(boxes[a]!) - rank(boxes[b]!));
  const depths = [...new Set(boxes.flatMap((box) => box.depth ?? []))].sort((a, b) => b - a);
  return [
    { title: 'Left out or missing', members: leftOut },
    ...depths.map((depth) => ({
      title: depth === 0 ? 'Layer 0: built first' : `Layer ${depth}`,
      members: indexes.filter((at) => boxes[at]!.depth === depth),
    })),
  ];
}

export function byImportTime(boxes: readonly Box[]): Group[] {
  const time = (at: number): number => boxes[at]!.milliseconds ?? -1;
  return [{ title: 'Slowest import first', members: [...boxes.keys()].sort((a, b) => time(b) - time(a)) }];
}

export function matches(box: Box, query: string): boolean {
  const { name, id, file, description, contracts, tags = [], cause } = box;
  const text = [name, id, file, description, ...contracts, ...tags, cause?.code].join('\n').toLowerCase();
  return query
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.includes(word));
}
