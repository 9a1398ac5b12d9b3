import '../../components/features/virtual/register.js';
import { mount, settled } from '../support/markup.js';

export const HEIGHT = 300;

export const items = (length, more = () => ({})) =>
  Array.from({ length }, (_, id) => ({ id, ...more(id) }));

/** Heights from 20 to 80 pixels. */
export const uneven = (id) => ({ height: 20 + ((id * 37) % 61) });

const cell = (content) => `{{ item.id }}:{{ $index }}${content}`;
const ROW = `class="row" id="r{{ item.id }}" data-style-height="(item.height ?? 30) + 'px'"`;

export const SHAPES = {
  ul: (content) => `<ul><template><li ${ROW}>${cell(content)}</li></template></ul>`,
  div: (content) => `<template><div ${ROW}>${cell(content)}</div></template>`,
  tbody: (content) =>
    `<table><thead><tr><th>Head</th></tr></thead><tbody><template><tr ${ROW}><td>${cell(content)}</td></tr></template></tbody></table>`,
};

const STYLE = `<style>ul, td { margin: 0; padding: 0 } table { border-collapse: collapse }
  .row { font: 10px/12px sans-serif } input { height: 8px } #box { height: ${HEIGHT}px; overflow: auto }</style>`;

/** Lets scroll events and resize observers have their turn, and then the render. */
export async function frames(count = 2) {
  for (let i = 0; i < count; i++) await new Promise(requestAnimationFrame);
  await settled();
}

/** Mounts a virtual list, in a box that scrolls unless `inWindow`. */
export async function mountList(list, options = {}) {
  const { shape = 'ul', attributes = 'virtual', content = '', inWindow, state } = options;
  const { markup = SHAPES[shape](content) } = options;
  const repeat = `<state-repeat key="list" ${attributes}>${markup}</state-repeat>`;
  const page = await mount(
    `${STYLE}<div id="${inWindow ? 'plain' : 'box'}" tabindex="0">${repeat}</div>`,
    { list, ...state },
  );
  await frames();
  const box = inWindow ? document.scrollingElement : page.$('#box');
  const edge = () => (inWindow ? 0 : box.getBoundingClientRect().top);
  const offsetOf = (row) => row.getBoundingClientRect().top - edge();
  const seen = () =>
    page
      .$$('.row')
      .filter(
        (row) => offsetOf(row) + row.offsetHeight > 1 && offsetOf(row) < box.clientHeight - 1,
      );
  return Object.assign(page, {
    box,
    repeat: page.$('state-repeat'),
    /** How far a row is below the top of the scroller. */
    offset: (id) => offsetOf(page.$(`#r${id}`)),
    /** The ids of the rows that can be seen. */
    seen: () => seen().map((row) => +row.id.slice(1)),
    /** Whether rows fill the scroller from top to bottom. */
    isFilled() {
      const rows = seen();
      const bottom = rows.length && offsetOf(rows.at(-1)) + rows.at(-1).offsetHeight;
      return rows.length > 0 && offsetOf(rows[0]) <= 1 && bottom >= box.clientHeight - 2;
    },
    async scrollTo(top) {
      box.scrollTop = top;
      await frames();
    },
  });
}
