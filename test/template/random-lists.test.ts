import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { mount, settled, textOf } from '../support/markup.js';

const ROW = `<template><li data-class-odd="item.n % 2">{{ $index }}/{{ item.id }}/{{ item.n }}
  <template data-if="item.n > 1"><template data-repeat="item.parts" data-as="part"><b>{{ part }}+{{ item.n }}</b></template></template>
  <template data-else><state-repeat key="item.parts" as="part"><i>{{ part }}</i></state-repeat></template>
</li></template>`;

const VIEWS = {
  '': (items) => items,
  'filter="item.n >= floor"': (items, floor) => items.filter(({ n }) => n >= floor),
  'sort="item.n"': (items) => items.toSorted((a, b) => a.n - b.n),
  'sort="item.n" order="desc" offset="floor" limit="4"': (items, floor) =>
    items.toSorted((a, b) => b.n - a.n).slice(floor, floor + 4),
  'filter="item.n >= floor" sort="item.n"': (items, floor) =>
    items.filter(({ n }) => n >= floor).sort((a, b) => a.n - b.n),
  'filter="$index % 4 !== floor" order="desc" limit="9"': (items, floor) =>
    items
      .filter((_, i) => i % 4 !== floor)
      .reverse()
      .slice(0, 9),
  'order="desc"': (items) => items.toReversed(),
};

/** What a row must show, worked out without the library. */
function expectedText({ id = '', n, parts }, index) {
  return `${index}/${id}/${n} ${parts.map((part) => (n > 1 ? `${part}+${n}` : part)).join('')}`.trim();
}

const small = fc.nat(3);
const id = fc.option(fc.nat(30), { nil: undefined, freq: 8 });
const item = fc.record({ id, n: small, parts: fc.array(small, { maxLength: 3 }) });
const items = fc.array(item, { maxLength: 25, size: 'max' });

const EDITS = {
  append: (store, { item }) => store.add('list', item),
  replaceAll: (store, { items }) => store.write('list', items),
  replace: (store, { at, item }) => store.write(['list', at], item),
  remove: (store, { at }) => store.clear(['list', at]),
  insert: (store, { at, item }) => store.update('list', (list) => void list.splice(at, 0, item)),
  move: (store, { at, n }) =>
    store.update('list', (list) => void list.splice(n, 0, ...list.splice(at, 1))),
  reverse: (store) => store.update('list', (list) => list.reverse()),
  edit: (store, { at, n }) => store.write(['list', at, 'n'], n),
  rename: (store, { at, item }) => store.write(['list', at, 'id'], item.id),
  addPart: (store, { at, n }) => store.add(['list', at, 'parts'], n),
  floor: (store, { n }) => store.write('floor', n),
};

const edit = fc.record({
  kind: fc.constantFrom(...Object.keys(EDITS)),
  at: fc.nat(),
  n: small,
  item,
  items,
});
const rounds = fc.array(fc.array(edit, { minLength: 1, maxLength: 3 }), {
  minLength: 8,
  maxLength: 8,
});

/** The node of each shown item whose id no other item has. */
function nodesById(list, shown, nodes) {
  const isUnique = ({ id }) =>
    id !== undefined && list.filter((other) => other.id === id).length === 1;
  return new Map(shown.flatMap((item, i) => (isUnique(item) ? [[item.id, nodes[i]]] : [])));
}

describe('random list edits', () => {
  // Rows are numbered only in a list that reads `$index`, so each view is tried both ways.
  const cases = Object.entries(VIEWS).flatMap((entry) => [
    [...entry, '$index'],
    [...entry, '0'],
  ]);
  for (const [attributes, view, counter] of cases) {
    it(`leave the DOM of a fresh render, and keep nodes, with ${attributes || 'no view'} and ${counter}`, async () => {
      const html = `<state-repeat key="list" ${attributes}><ul>${ROW.replace('$index', counter)}</ul></state-repeat>`;
      const { root, store, $, set } = await mount(html, { floor: 0 });
      const fresh = document.createElement('div');
      root.append(fresh);

      const property = fc.asyncProperty(items, rounds, async (first, edits) => {
        await set('list', first);
        let before = new Map();
        for (const round of edits) {
          for (const change of round) {
            const { length } = store.peek('list');
            EDITS[length ? change.kind : 'append'](store, { ...change, at: change.at % length });
          }
          fresh.innerHTML = html;
          await settled();
          const list = store.peek('list');
          const shown = view(list, store.peek('floor'));
          const nodes = [...$('ul').children];
          expect(nodes.map(textOf)).to.eql(
            shown.map((item, i) => expectedText(item, counter === '0' ? 0 : i)),
          );
          expect(nodes.map((node) => node.matches('.odd'))).to.eql(
            shown.map(({ n }) => n % 2 === 1),
          );
          expect(nodes.map((node) => node.innerHTML)).to.eql(
            [...fresh.querySelectorAll('li')].map((node) => node.innerHTML),
          );
          const after = nodesById(list, shown, nodes);
          for (const [key, node] of after) expect(before.get(key) ?? node).to.equal(node);
          before = after;
        }
      });
      await fc.assert(property, { seed: 3, numRuns: 30 });
    });
  }
});
