// Native drag and drop. Only the card's id travels, so a card can be dropped in another window too.
import { putCard } from './board.js';

const CARD = 'application/x-kanban-card';

/** The column under the pointer, and the card that a drop would land in front of. */
function targetOf(event) {
  const column = event.dataTransfer.types.includes(CARD) && event.target.closest?.('[data-column]');
  if (!column) return {};
  const before = [...column.querySelectorAll('[data-card]')].find((card) => {
    const { top, height } = card.getBoundingClientRect();
    return event.clientY < top + height / 2;
  });
  return { column, before };
}

function mark(element) {
  document.querySelector('[data-drop]')?.removeAttribute('data-drop');
  element?.setAttribute('data-drop', '');
}

export function enableDragging() {
  addEventListener('dragstart', ({ target, dataTransfer }) => {
    if (!target.dataset?.card) return;
    dataTransfer.setData(CARD, target.dataset.card);
    dataTransfer.effectAllowed = 'move';
  });

  for (const type of ['dragenter', 'dragover']) {
    addEventListener(type, (event) => {
      const { column, before } = targetOf(event);
      if (column) event.preventDefault();
      mark(before ?? column);
    });
  }

  addEventListener('drop', (event) => {
    const { column, before } = targetOf(event);
    if (!column) return;
    event.preventDefault();
    mark();
    putCard(event.dataTransfer.getData(CARD), column.dataset.column, before?.dataset.card);
  });

  addEventListener('dragleave', (event) => event.relatedTarget || mark());
  addEventListener('dragend', () => mark());
}
