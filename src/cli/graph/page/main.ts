import { drawArrows } from './arrows.js';
import { byImportTime, byLayer, cardOf, isLeftOut, matches } from './cards.js';
import { detailsOf, legend } from './details.js';
import type { Arrow, Drawing } from './drawing.js';
import { element, svgElement } from './element.js';

/** More arrows than this hide the cards. */
const mostArrows = 40;

const drawing = JSON.parse(document.querySelector('#drawing')!.textContent) as Drawing;
const { boxes, arrows } = drawing;
let chosen: number | undefined;

const slowest = Math.max(1, ...boxes.map((box) => box.milliseconds ?? 0));
const cards = boxes.map((box, at) =>
  Object.assign(cardOf(box, slowest), { onclick: () => choose(at === chosen ? undefined : at) }),
);
const search = element('input', {
  type: 'search',
  placeholder: 'Search names, ids, contracts, files, codes',
  ariaLabel: 'Search',
  oninput: layOut,
});
const onlyLeftOut = element('input', { type: 'checkbox', onchange: layOut });
const slowestFirst = element('input', { type: 'checkbox', onchange: layOut });
const status = element('output', {});
const canvas = svgElement('svg', { 'aria-hidden': 'true' });
const board = element('div', { className: 'board' });
const details = element('aside', {});

const touchesChosen = ({ from, to }: Arrow): boolean => from === chosen || to === chosen;

function layOut(): void {
  const isWanted = (at: number): boolean =>
    matches(boxes[at]!, search.value) && (!onlyLeftOut.checked || isLeftOut(boxes[at]!));
  const sections = (slowestFirst.checked ? byImportTime : byLayer)(boxes).flatMap(({ title, members }) => {
    const shown = members.filter(isWanted).map((at) => cards[at]!);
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
  const near = new Set(arrows.filter(touchesChosen).flatMap(({ from, to }) => [from, to]));
  cards.forEach((card, place) => {
    card.ariaPressed = String(place === at);
    card.classList.toggle('far', at !== undefined && place !== at && !near.has(place));
  });
  details.replaceChildren(...(at === undefined ? legend() : detailsOf(drawing, at, goTo)));
  details.scrollTop = 0;
  redraw();
}

function goTo(at: number): void {
  if (!cards[at]!.isConnected) {
    search.value = '';
    onlyLeftOut.checked = false;
    layOut();
  }
  choose(at);
  cards[at]!.scrollIntoView({ block: 'center' });
  cards[at]!.focus();
}

function redraw(): void {
  const wanted = arrows.filter(
    (arrow) =>
      (chosen === undefined || touchesChosen(arrow)) &&
      cards[arrow.from]!.isConnected &&
      cards[arrow.to]!.isConnected,
  );
  const areFew = wanted.length <= mostArrows;
  board.classList.toggle('roomy', arrows.length <= mostArrows);
  drawArrows(
    canvas,
    areFew ? wanted : wanted.filter(({ from, isRequired }) => from === chosen && isRequired),
    cards,
  );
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
  ),
  element('main', {}, board),
  details,
);
addEventListener('keydown', ({ key }) => key === 'Escape' && choose(undefined));
addEventListener('resize', redraw);
layOut();
choose(undefined);
