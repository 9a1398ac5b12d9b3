import fc from 'fast-check';
import { mount, settled } from '../support/markup.js';
import {
  expectSameShape,
  MORPHS,
  restoreWithoutComments,
  REWRITES,
  stripComments,
  translate,
} from './support.js';

const inside = (word) => `${word} {{ n }} <h1 class="h t-{{ n }}" data-show="n < 3">{{ text }}</h1>
  <template data-if="n % 2">odd {{ text }}<hr></template><template data-else><p>even</p></template>
  <state-repeat key="list" filter="item.n !== n"><ul><template><li data-class-odd="item.n % 2">{{ item.id }}
    <template data-if="item.n > 1"><b>${word} {{ item.n }}</b> {{ text }}</template></li></template><li>end</li></ul></state-repeat>
  <p>(<template data-repeat="list">{{ item.id }}<template data-if="item.n">+</template>,</template>)</p>
  <div><template data-repeat="list"><dt>{{ item.id }}</dt> <dd>{{ item.n }}</dd></template></div>
  <input data-bind="text">`;
const page = (word) => `<state-object><main>${inside(word)}</main></state-object>`;

const WORDS = ['Hi', 'Ho'];
const TEXTS = ['', 'a', '{{ secret }}', 'b c'];
const pick = (list, at) => list[at % list.length];

const OPERATIONS = {
  add: (store, { n }, id) => store.add('list', { id, n }),
  remove: (store, { at }) => store.update('list', (list) => void list.splice(at % list.length, 1)),
  reverse: (store) => store.update('list', (list) => list.reverse()),
  edit: (store, { at, n }) =>
    store.update('list', (list) => void (list.length && (pick(list, at).n = n))),
  count: (store, { n }) => store.write('n', n),
  text: (store, { at }) => store.write('text', pick(TEXTS, at)),
};

/** Edits that other scripts make. Those that bring new markup give the word that it has. */
const EDITS = {
  move(root, { at, n }) {
    const row = pick([...root.querySelectorAll('li[data-class-odd], dt, dd')], at);
    const [parent, other] = [row?.parentNode, row && pick([...row.parentNode.children], n)];
    if (n === 3) row?.remove();
    else if (n === 2) parent?.append(row);
    else if (other && other !== row) other.before(row);
  },
  translate: (root, { at }) => translate(root, pick(Object.values(REWRITES), at)),
  normalize: (root) => root.normalize(),
  stripComments,
  morph(root, { at, n }) {
    pick(Object.values(MORPHS), at)(root, page(pick(WORDS, n)));
    return pick(WORDS, n);
  },
  async morphInside(root, { at, n }) {
    await settled();
    pick(Object.values(MORPHS), at)(root.querySelector('main'), inside(pick(WORDS, n)));
    await settled();
    return pick(WORDS, n);
  },
  async back(root) {
    await settled();
    await restoreWithoutComments(root);
  },
};

const step = fc.record({
  kind: fc.constantFrom(...Object.keys(OPERATIONS), ...Object.keys(EDITS)),
  at: fc.nat(20),
  n: fc.nat(3),
  waits: fc.boolean(),
});

it('store operations mixed with outside edits leave the page of a fresh render', async function () {
  this.timeout(120_000);
  const { root, store } = await mount('<div></div><div></div>', { secret: 'leaked' });
  const [edited, fresh] = root.children;
  const property = fc.asyncProperty(
    fc.array(step, { maxLength: 12, size: 'max' }),
    async (steps) => {
      let word = WORDS[0];
      let id = 3;
      store.write(
        'list',
        [0, 1, 2].map((n) => ({ id: n, n })),
      );
      store.write('n', 0);
      store.write('text', 'a');
      fresh.replaceChildren();
      edited.innerHTML = page(word);
      await settled();
      for (const { kind, waits, ...given } of steps) {
        if (kind in OPERATIONS) OPERATIONS[kind](store, given, id++);
        else {
          const result = EDITS[kind](edited, given);
          word = (result instanceof Promise ? await result : result) ?? word;
        }
        if (waits) await settled();
      }
      // Moved rows return with the next render.
      store.add('list', { id, n: 9 });
      fresh.innerHTML = page(word);
      await settled();
      expectSameShape(edited, fresh);
    },
  );
  await fc.assert(property, { seed: 13, numRuns: 200, includeErrorInReport: true });
});
