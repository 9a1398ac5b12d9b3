import { expect } from '@open-wc/testing';
import { Idiomorph } from 'idiomorph';
import morphdom from 'morphdom/dist/morphdom-esm.js';
import { settled } from '../support/markup.js';

/** Each makes the children of `element` equal to `html`, in place. */
export const MORPHS = {
  idiomorph: (element, html) => Idiomorph.morph(element, html, { morphStyle: 'innerHTML' }),
  morphdom(element, html) {
    const template = Object.assign(document.createElement('template'), { innerHTML: html });
    const target = template.content.ownerDocument.createElement(element.localName);
    target.append(template.content);
    morphdom(element, target, { childrenOnly: true });
  },
};

/** Runs `tests` for each library, with a `morph` that also waits for the render. */
export function underEachMorph(title, tests) {
  for (const [name, morphNow] of Object.entries(MORPHS)) {
    describe(`${title}, under ${name}`, () =>
      tests(async (element, html) => {
        morphNow(element, html);
        await settled();
      }, morphNow));
  }
}

export function nodesUnder(root, whatToShow) {
  const walker = document.createTreeWalker(root, whatToShow);
  const nodes = [];
  while (walker.nextNode()) nodes.push(walker.currentNode);
  return nodes;
}

export function stripComments(root) {
  for (const comment of nodesUnder(root, NodeFilter.SHOW_COMMENT)) comment.remove();
}

function font(text) {
  return Object.assign(document.createElement('font'), { textContent: text });
}

/** The ways in which translators and highlighters put `words` in the place of a text node. */
export const REWRITES = {
  'replaces it': (text, words) => text.replaceWith(font(words)),
  'inserts, then removes': (text, words) => (text.before(font(words)), text.remove()),
  'removes, then inserts'(text, words) {
    const { parentNode, nextSibling } = text;
    text.remove();
    parentNode.insertBefore(font(words), nextSibling);
  },
  'puts plain text there': (text, words) => text.replaceWith(words),
  'rewrites it': (text, words) => void (text.data = words),
  'splits it'(text, words) {
    text.data = words;
    const rest = text.splitText(Math.min(1, words.length));
    const mark = document.createElement('font');
    rest.replaceWith(mark);
    mark.append(rest);
  },
};

/** Rewrites all the visible text under `root`. */
export function translate(root, rewrite = REWRITES['replaces it'], words = (text) => text) {
  for (const text of nodesUnder(root, NodeFilter.SHOW_TEXT)) {
    if (text.data.trim() && !text.parentNode.matches('textarea')) rewrite(text, words(text.data));
  }
}

/** Gives `root` what a history cache would: its own HTML, without the comments. */
export async function restoreWithoutComments(root) {
  root.innerHTML = root.innerHTML.replace(/<!--.*?-->/gs, '');
  await settled();
}

/** What a user gets of the markup under `node`: no markers, templates or translators' wrappers. */
function shapeOf(node) {
  const shapes = [...node.childNodes].map((child) => {
    if (child instanceof Text) return child.data;
    if (!(child instanceof Element) || child.localName === 'template') return '';
    if (child.localName === 'font') return shapeOf(child);
    const attributes = [...child.attributes]
      .filter(({ name, value }) => !name.startsWith('data-sk-') && (value || name !== 'class'))
      .map(({ name, value }) => ` ${name}="${name === 'class' ? value.split(' ').sort() : value}"`);
    const state = child.matches('input,select,textarea') ? ` (${child.value})` : '';
    return `<${child.localName}${attributes.sort().join('')}${state}>${shapeOf(child)}</>`;
  });
  return shapes
    .join('')
    .replace(/\s+/g, ' ')
    .replace(/ ?(<[^>]*>) ?/g, '$1');
}

/** Expects the same shape, and quotes the first place where it differs. */
export function expectSameShape(root, fresh) {
  const [actual, expected] = [root, fresh].map(shapeOf);
  const at = [...expected].findIndex((sign, i) => sign !== actual[i]);
  const from = Math.max(0, (at < 0 ? expected.length : at) - 60);
  expect(actual.slice(from, from + 160)).to.equal(expected.slice(from, from + 160));
}
