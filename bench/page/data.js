const SIZES = ['tiny', 'small', 'plain', 'large', 'wide', 'tall', 'narrow'];
const COLOURS = ['red', 'amber', 'green', 'blue', 'violet', 'grey', 'white', 'black', 'brown'];
const THINGS = ['table', 'lamp', 'kettle', 'ladder', 'barrel', 'clock', 'fence', 'drum'];

const pick = (words, id) => words[id % words.length];
const labelOf = (id) => [pick(SIZES, id), pick(COLOURS, id), pick(THINGS, id)].join(' ');

let lastId = 0;

/** Table rows with ids that were never used before. */
export const makeRows = (count) =>
  Array.from({ length: count }, () => ({ id: ++lastId, label: labelOf(lastId) }));

/** Records whose id is their position. */
export const makeRecords = (count) =>
  Array.from({ length: count }, (_, id) => ({ id, label: labelOf(id), done: false, count: 0 }));

/** The position of the `step`th edit. A prime stride visits every record, out of order. */
export const scatter = (step, size) => (step * 7919) % size;

/** Expenses in whole cents, with days that are in no order. */
export const makeExpenses = (count) =>
  Array.from({ length: count }, (_, id) => ({
    id,
    text: `${labelOf(id).replace(/^./, (letter) => letter.toUpperCase())} ${id}`,
    category: pick(COLOURS, scatter(id, 1009)),
    amount: 50 + scatter(id, 9973),
    day: new Date(Date.UTC(2020, 0, 1 + scatter(id, 2003))).toISOString().slice(0, 10),
  }));
