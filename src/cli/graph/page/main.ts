import { drawArrows } from './arrows.js';
import { byImportTime, byLayer, cardOf, isLeftOut, matches } from './cards.js';
import { detailsOf, legend } from './details.js';
import type { Arrow, Drawing } from './drawing.js';
import { element, svgElement } from './element.js';

/** More arrows than this hide the cards. */
const maxArrows = 40;

const drawing = JSON.parse(document.querySelector('#drawing')!.textContent) as Drawing;
const { boxes, arrows } = drawing;
let chosen: number | undefined;

const slowest = Math.max(1, ...boxes.map((box) => box.milliseconds ?? 0));
const cards = boxes.map((box, at) =>
  Object.assign(cardOf(box, slowest), { onclick: () => goTo(at === chosen ? undefined : at) }),
);
const search = element('input', {
  type: 'search',
  placeholder: 'Search names, ids, contracts, files, codes',
  ariaLabel: 'Search',
  oninput: () => choose(undefined),
});
const onlyLeftOut = element('input', { type: 'checkbox', onchange: () => choose(undefined) });
const slowestFirst = element('input', { type: 'checkbox', onchange: layOut });
const back = element('button', { onclick: () => goTo(undefined) }, 'Back to all');
const status = element('output', {});
const canvas = svgElement('svg', { 'aria-hidden': 'true' });
const board = element('div', { className: 'board' });
const details = element('aside', {});

const touchesChosen = ({ from, to }: Arrow): boolean => from === chosen || to === chosen;

function matchesFilters(at: number): boolean {
  return matches(boxes[at]!, search.value) && (!onlyLeftOut.checked || isLeftOut(boxes[at]!));
}

/** Shows what the search finds or, once a plug is chosen, that plug and its neighbours alone. */
function layOut(): void {
  const near = new Set([chosen, ...arrows.filter(touchesChosen).flatMap(({ from, to }) => [from, to])]);
  const isShown = chosen === undefined ? matchesFilters : (at: number): boolean => near.has(at);
  const sections = (slowestFirst.checked ? byImportTime : byLayer)(boxes).flatMap(({ title, members }) => {
    const shown = members.filter(isShown).map((at) => cards[at]!);
    if (shown.length === 0) return [];
    return element(
      'section',
      {},
      element('h2', {}, `${title} (${shown.length})`),
      element('div', { className: 'cards' }, ...shown),
    );
  });
  board.replaceChildren(canvas, ...(sections.length > 0 ? sections : [element('p', {}, 'Nothing matches.')]));
  status.value = `${cards.filter((card) => card.isConnected).length} of ${boxes.length} shown`;
  redraw();
}

function choose(at: number | undefined): void {
  chosen = at;
  cards.forEach((card, index) => (card.ariaPressed = String(index === at)));
  details.replaceChildren(...(at === undefined ? legend() : detailsOf(drawing, at, goTo)));
  details.scrollTop = 0;
  back.hidden = at === undefined;
  layOut();
}

/** A new layout takes the focus, so it is restored: to the chosen card, or else to the previous one. */
function goTo(at: number | undefined): void {
  const focused = at ?? chosen;
  choose(at);
  if (focused !== undefined) cards[focused]!.focus();
}

function redraw(): void {
  const shown = arrows.filter(({ from, to }) => cards[from]!.isConnected && cards[to]!.isConnected);
  const ownNeeds = shown.filter(({ from, isRequired }) => from === chosen && isRequired);
  const drawn = [shown, shown.filter(touchesChosen)].find((each) => each.length <= maxArrows) ?? ownNeeds;
  board.classList.toggle('roomy', drawn.length > 0);
  drawArrows(canvas, drawn, cards);
}

document.title = `Plugs of ${drawing.title}`;
document.body.append(
  element(
    'header',
    {},
    element('h1', {}, document.title),
    search,
    element('label', {}, onlyLeftOut, `Only left out or missing (${boxes.filter(isLeftOut).length})`),
    element('label', {}, slowestFirst, 'Slowest first'),
    status,
    back,
  ),
  element('main', {}, board),
  details,
);
addEventListener('keydown', ({ key }) => key === 'Escape' && goTo(undefined));
addEventListener('resize', redraw);
choose(undefined);
