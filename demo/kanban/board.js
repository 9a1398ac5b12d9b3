// The board is one list of cards, each naming its column. A card therefore has one place, whatever
// two windows do to it at once.
import { batch, move, peek, write } from 'statekeep';
import { settled } from 'statekeep/elements';

const cardsIn = (column, cards) => cards.filter((card) => card.column === column);

export function isBoard(cards) {
  const isCard = (card) => card?.id && peek('kanbanColumns').some(({ id }) => id === card.column);
  return Array.isArray(cards) && cards.every(isCard);
}

/** In another column a card is a new row, which does not have the focus of the old one. */
export async function focusCard(id) {
  await settled();
  document.querySelector(`[data-card="${CSS.escape(id)}"]`)?.focus();
}

/** Puts a card into `column`, before the card `beforeId` or else last. */
export async function putCard(id, column, beforeId) {
  // A card that is dragged in from another window may have been deleted since.
  if (id === beforeId || !peek(['kanban', { id }])) return;
  const others = peek('kanban').filter((card) => card.id !== id);
  const position = others.findIndex((card) => card.id === beforeId);
  // One batch is one step for undo.
  const saved = batch(() => {
    write(['kanban', { id }, 'column'], column);
    move(['kanban', { id }], position < 0 ? Infinity : position);
  });

  const cards = cardsIn(column, peek('kanban'));
  const place = cards.findIndex((card) => card.id === id);
  const name = peek(['kanbanColumns', { id: column }, 'name']);
  write('kanbanNews', `${cards[place].title}: ${name}, ${place + 1} of ${cards.length}`);

  await Promise.all([saved, focusCard(id)]);
}

/** Moves a card one place in the direction of an arrow key. */
export function step(id, key) {
  const { column } = peek(['kanban', { id }]);
  const cards = cardsIn(column, peek('kanban'));
  const place = cards.findIndex((card) => card.id === id);
  if (key === 'ArrowUp') return cards[place - 1] && putCard(id, column, cards[place - 1].id);
  if (key === 'ArrowDown') return cards[place + 1] && putCard(id, column, cards[place + 2]?.id);

  const columns = peek('kanbanColumns');
  const index = columns.findIndex((other) => other.id === column);
  const next = columns[index + (key === 'ArrowLeft' ? -1 : 1)];
  return next && putCard(id, next.id, cardsIn(next.id, peek('kanban'))[place]?.id);
}
