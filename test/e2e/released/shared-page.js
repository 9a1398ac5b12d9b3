/* global copies, store */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { becomes, shows } from '../support/checks.js';

/**
 * The tests of a page at `address` with two copies of the library. The first copy makes the default
 * store and registers the tags, so the tests mostly use the second.
 */
export function testSharedPage(site, address) {
  let tab;
  const read = (path) => tab.evaluate((path) => store.read(path), path);
  const write = (path, value) => tab.evaluate((args) => store.write(...args), [path, value]);
  const reported = () => tab.evaluate(() => window.reported.splice(0));

  /** Puts `html` into the page, and waits with the `settled` of the second copy. */
  const mount = (html) =>
    tab.evaluate((html) => ((document.body.innerHTML = html), copies[1].settled()), html);

  /** A test that starts in a fresh tab, and must take the errors that the store reports. */
  function test(title, run) {
    it(title, async () => {
      tab = await site.open(address);
      await tab.evaluate(() => {
        window.reported = [];
        store.onError(({ code, message }) => window.reported.push({ code, message }));
      });
      await run();
      assert.deepEqual(await reported(), []);
    });
  }

  test('has two copies, which share their stores and know their errors', async () => {
    const outcome = await tab.evaluate(async () => {
      const [first, second] = copies;
      await second.write('a', 1);
      const errors = await Promise.all(
        copies.map((copy) =>
          copy
            .createStore()
            .write('a[', 1)
            .catch((error) => error),
        ),
      );
      return {
        areTwo: first.StateError !== second.StateError,
        owners: copies.map((copy) => customElements.get('state-object') === copy.StateObject),
        value: await first.read('a'),
        same: [
          first.getStore() === second.getStore(),
          second.getStore('b') === first.getStore('b'),
        ],
        known: [errors[0] instanceof second.StateError, errors[1] instanceof first.StateError],
        strangers: copies.map((copy) => new Error('Other') instanceof copy.StateError),
      };
    });
    assert.deepEqual(outcome, {
      areTwo: true,
      owners: [true, false],
      value: 1,
      same: [true, true],
      known: [true, true],
      strangers: [false, false],
    });
  });

  test("runs derive and effect on the other copy's store", async () => {
    const outcome = await tab.evaluate(async () => {
      const [first, second] = copies;
      const seen = [];
      first.persistKey('price');
      await first.write('price', 2);
      second.derive('double', (get) => get('price') * 2);
      first.derive('label', (get) => `${get('double')} coins`);
      const stop = second.effect((get) => void seen.push(get('label')));
      await first.write('price', 5);
      stop();
      await first.write('price', 6);
      const refusal = await first.write('double', 0).catch((error) => error.code);
      return { seen, label: await second.read('label'), refusal };
    });
    assert.deepEqual(outcome, {
      seen: ['4 coins', '10 coins'],
      label: '12 coins',
      refusal: 'readonly',
    });
  });

  test("runs undoable on the other copy's store", async () => {
    const outcome = await tab.evaluate(async () => {
      const [first, second] = copies;
      first.persistKey('shapes');
      const { undo, redo, canRedo } = second.undoable('shapes');
      await first.add('shapes', { id: 'circle' });
      await first.add('shapes', { id: 'square' });
      await undo();
      const undone = [await first.read('shapes'), canRedo()];
      await redo();
      return [undone, [await first.read('shapes'), canRedo()]];
    });
    assert.deepEqual(outcome, [
      [[{ id: 'circle' }], true],
      [[{ id: 'circle' }, { id: 'square' }], false],
    ]);
  });

  test("runs request on the other copy's store, where either overtakes the other", async () => {
    const outcomes = await tab.evaluate(async () => {
      const outcomes = [];
      for (const [early, late] of [copies, copies.toReversed()]) {
        let signal;
        const overtaken = early.request('teas', (given) => new Promise(() => (signal = given)));
        const { loading } = late.status('teas');
        await late.request('teas', '/teas.json');
        const value = await early.read('teas');
        await late.request('teas', '/missing.json').catch(() => {});
        const { code } = early.status('teas').error;
        outcomes.push([loading, await overtaken, signal.aborted, value, code]);
        await early.clear('teas');
      }
      return outcomes;
    });
    const expected = [true, undefined, true, ['Assam', 'Sencha'], 'request'];
    assert.deepEqual(outcomes, [expected, expected]);
  });

  test("runs the other add-ons on the other copy's store", async () => {
    const outcome = await tab.evaluate(async () => {
      const [first, second] = copies;
      first.persistKey('game', { version: 2 });
      await first.write('game', { score: 0 });
      second.proxy('game').score++;
      await second.actions({ win: (on, n) => on.update('game.score', (old) => old + n) }).win(10);
      const states = { on: { end: 'over' }, over: {} };
      await second.machine('game.step', { initial: 'on', states }).send('end');
      const backup = await second.exportState();
      await first.clear('game');
      await second.importState(backup);
      second.syncUrl('route');
      await first.write('route.path', '/shop');
      return [await first.read('game'), location.hash];
    });
    assert.deepEqual(outcome, [{ score: 11, step: 'over' }, '#/shop']);
  });

  test("runs the Lit adapters on the other copy's store", async () => {
    await tab.evaluate(() => {
      const { html, LitElement, StateController, StateElement, watch } = copies[1];
      class ClickCounter extends StateElement(LitElement) {
        static stateProperties = { key: 'mixin', state: { n: 1 }, init: true, persist: true };
        note = new StateController(this, 'note');

        render() {
          return html`
            <button @click=${() => this.setState({ n: this.n + 1 })}>Count</button>
            <p>${this.n}</p>
            <p>${this.note.value} ${this.note.status.durable}</p>
            <p>${watch('total', (total = 0) => total.toFixed(1))}</p>
          `;
        }
      }
      store.persistKey('note');
      customElements.define('click-counter', ClickCounter);
      document.body.append(new ClickCounter());
    });
    await shows(tab, 'p', ['1', 'true', '0.0']);
    await Promise.all([write('mixin.n', 5), write('note', 'Hello'), write('total', 2)]);
    await shows(tab, 'p', ['5', 'Hello true', '2.0']);
    await tab.click('button');
    await becomes(() => read('mixin'), { n: 6 });
  });

  test("shows a store of the second copy in the first copy's elements", async () => {
    await tab.evaluate(() => copies[1].getStore('other').write('list', [{ id: 1, n: 1 }]));
    await mount(`<state-repeat store="other" key="list" persist undoable>
      <template><p data-on-click="item.n++">{{ item.n }}</p></template>
      <button data-on-click="undo(list)">Undo</button>
    </state-repeat>`);
    await tab.click('p');
    await shows(tab, 'p', ['2']);
    await tab.click('button');
    await shows(tab, 'p', ['1']);
  });

  test("waits in settled() for the other copy's loads and renders", async () => {
    const texts = await tab.evaluate(async () => {
      const { settled } = copies[1];
      document.body.innerHTML =
        '<state-object key="teas" src="/teas.json" persist>{{ teas[0] }}</state-object>';
      await settled();
      const loaded = document.body.textContent;
      store.write('teas.0', 'Mate');
      await settled();
      return [loaded, document.body.textContent];
    });
    assert.deepEqual(texts, ['Assam', 'Mate']);
  });

  const CUSTOM = `<state-repeat key="rows" as="row" init='[{ "id": 1, "n": 1 }, { "id": 2, "n": 2 }]'>
    <p data-say="twice(rows.length)"></p>
    <template>
      <p data-say="twice(row.n)" data-mark-size="row.n" data-on-click="keep(row.id)"></p>
    </template>
  </state-repeat>`;

  function defineCustom() {
    const { defineBinding, defineFunctions, write } = copies[1];
    defineBinding('say', (element, value) => {
      if (value === 26) throw new Error('Unlucky');
      element.textContent = `Says ${value}`;
    });
    defineBinding('mark-', (element, value, rest) => (element.title = `${rest} ${value}`));
    defineFunctions({ twice: (n) => n * 2, keep: (id) => write('kept', id) });
  }

  for (const when of ['before', 'after']) {
    test(`gives the other copy's elements bindings and functions, ${when} the markup`, async () => {
      if (when === 'before') await tab.evaluate(defineCustom);
      await mount(CUSTOM);
      if (when === 'after') await tab.evaluate(defineCustom);
      await shows(tab, 'p', ['Says 4', 'Says 2', 'Says 4']);

      await write('rows[id=1].n', 5);
      await tab.evaluate(() => store.add('rows', { id: 3, n: 7 }));
      await shows(tab, 'p', ['Says 6', 'Says 10', 'Says 4', 'Says 14']);
      await tab.click('[title="size 7"]');
      await becomes(() => read('kept'), 3);
    });
  }

  test("reports the second copy's failing binding from the first copy's element", async () => {
    await tab.evaluate(defineCustom);
    await mount(CUSTOM);
    const events = await tab.evaluate(async () => {
      const events = [];
      addEventListener('state-error', ({ target, detail }) => {
        events.push([target.localName, ...copies.map((copy) => detail instanceof copy.StateError)]);
      });
      store.write('rows[id=1].n', 13);
      store.write('rows[id=2].n', 3);
      await copies[1].settled();
      return events;
    });
    assert.deepEqual(events, [['state-repeat', true, true]]);
    const [error, ...others] = await reported();
    assert.deepEqual([error.code, others], ['expression', []]);
    assert.match(error.message, /<p data-say="twice\(row\.n\)">.*Unlucky/);
    await shows(tab, 'p', ['Says 4', 'Says 2', 'Says 6']);

    await write('rows[id=1].n', 4);
    await shows(tab, 'p', ['Says 4', 'Says 8', 'Says 6']);
  });

  // `state-*` are the first copy's tags, and `sub-*` are subclasses from the second copy.
  for (const [outer, inner] of [
    ['state', 'sub'],
    ['sub', 'state'],
    ['sub', 'sub'],
  ]) {
    describe(`with <${inner}-*> inside <${outer}-*>`, () => {
      async function mountNested(html) {
        await tab.evaluate(() => {
          const { StateForm, StateObject, StateRepeat } = copies[1];
          customElements.define('sub-object', class extends StateObject {});
          customElements.define('sub-repeat', class extends StateRepeat {});
          customElements.define('sub-form', class extends StateForm {});
        });
        await mount(html.replaceAll('outer-', `${outer}-`).replaceAll('inner-', `${inner}-`));
      }

      test('an object sees outer aliases, in controls and handlers too', async () => {
        await mountNested(`<outer-object key="trip" as="t" persist
            init='{ "name": "Coast", "stop": { "town": "Rye", "nights": 1 } }'>
          <p>{{ t.stop.town }}</p>
          <inner-object key="t.stop" as="stop">
            <p>{{ t.name }}: {{ stop.nights }} in {{ stop.town }}</p>
            <input data-bind="stop.town" />
            <button data-on-click="stop.nights++; t.name = 'Long'">Stay</button>
          </inner-object>
        </outer-object>`);
        await shows(tab, 'p', ['Rye', 'Coast: 1 in Rye']);
        await tab.locator('input').press('End');
        await tab.keyboard.type(' Bay');
        await tab.click('button');
        await shows(tab, 'p', ['Rye Bay', 'Long: 2 in Rye Bay']);
        await write('trip.stop.town', 'Deal');
        await becomes(() => tab.inputValue('input'), 'Deal');
      });

      test('lists in rows follow their items through edits and a reorder', async () => {
        await write('shelves', [
          { id: 'a', books: [{ id: 1, title: 'Atlas' }] },
          { id: 'b', books: [{ id: 2, title: 'Bees' }] },
        ]);
        await mountNested(`<outer-repeat key="shelves" as="shelf"><template>
          <inner-repeat key="shelf.books" as="book"><template>
            <p data-class-chosen="book.id === chosen">{{ shelf.id }}{{ $index }} {{ book.title }}</p>
            <input data-bind="book.title" data-attr-id="'title-' + book.id" />
            <button data-on-click="remove(book)" data-attr-id="'drop-' + book.id">Drop</button>
          </template></inner-repeat>
          <inner-object><b>{{ $index }} {{ $key }} {{ shelf.books.length }}</b></inner-object>
        </template></outer-repeat>`);
        await shows(tab, 'p', ['a0 Atlas', 'b0 Bees']);
        await tab.evaluate(() => {
          store.update('shelves', (shelves) => shelves.toReversed());
          store.add('shelves[id=a].books', { id: 3, title: 'Cats' });
          store.write('chosen', 3);
        });
        await shows(tab, 'p', ['b0 Bees', 'a0 Atlas', 'a1 Cats']);
        await shows(tab, 'b', ['0 b 1', '1 a 2']);
        await shows(tab, '.chosen', ['a1 Cats']);

        await tab.fill('#title-2', 'Birds');
        await tab.click('#drop-1');
        await shows(tab, 'p', ['b0 Birds', 'a0 Cats']);
        await tab.evaluate(() => store.remove('shelves', ({ id }) => id === 'b'));
        await shows(tab, 'b', ['0 a 1']);
        assert.deepEqual(await read('shelves'), [{ id: 'a', books: [{ id: 3, title: 'Cats' }] }]);
      });

      test('a form in a row edits its item', async () => {
        await mountNested(`<outer-repeat key="plants" as="plant"
            init='[{ "id": 1, "name": "Fern", "pots": 1 }]'><template>
          <p>{{ plant.name }} {{ plant.pots }}</p>
          <inner-form key="plant"><form>
            <input name="name" /> <input type="number" data-bind="plant.pots" />
            <button>Save</button>
          </form></inner-form>
        </template></outer-repeat>`);
        await becomes(() => tab.inputValue('[name=name]'), 'Fern');
        await tab.fill('[name=name]', 'Moss');
        await tab.fill('[type=number]', '4');
        await shows(tab, 'p', ['Fern 4']);
        await tab.click('button');
        await shows(tab, 'p', ['Moss 4']);
        assert.deepEqual(await read('plants'), [{ id: 1, name: 'Moss', pots: 4 }]);
      });

      test('a form takes the fields in the rows of a list', async () => {
        await mountNested(`<outer-form key="order" as="o" init='{ "lines": [{ "id": 1, "qty": 1 }] }'>
          <form>
            <inner-repeat key="o.lines" as="line"><template>
              <input type="number" name="lines[{{ $index }}].qty" />
              <input type="checkbox" data-bind="line.gift" />
            </template></inner-repeat>
            <button>Save</button>
          </form>
        </outer-form>`);
        await becomes(() => tab.inputValue('[type=number]'), '1');
        await tab.fill('[type=number]', '3');
        await tab.check('[type=checkbox]');
        await tab.click('button');
        await becomes(() => read('order'), { lines: [{ id: 1, qty: 3, gift: true }] });
      });

      for (const [owner, outerAttribute, innerAttribute] of [
        ['the outer element', 'undoable', ''],
        ['the inner element', '', 'undoable'],
        ['both elements', 'undoable', 'undoable'],
      ]) {
        test(`both use the one undo history of ${owner}`, async () => {
          await mountNested(`<outer-object key="count" init="0" ${outerAttribute}>
            <p>{{ count }} {{ canUndo(count) }} {{ canRedo(count) }}</p>
            <button id="undo" data-on-click="undo(count)">Undo</button>
            <inner-object key="count" ${innerAttribute}>
              <p>{{ count }} {{ canUndo(count) }} {{ canRedo(count) }}</p>
              <button id="count" data-on-click="count++">Count</button>
              <button id="redo" data-on-click="redo(count)">Redo</button>
            </inner-object>
          </outer-object>`);
          const bothShow = (text) => shows(tab, 'p', [text, text]);
          await bothShow('0 false false');
          await tab.click('#count');
          await bothShow('1 true false');
          await tab.click('#undo');
          await bothShow('0 false true');
          await tab.click('#redo');
          await bothShow('1 true false');
        });
      }

      test('both load their src, and a handler requests again', async () => {
        await mountNested(`<outer-object key="teas" src="/teas.json">
          <inner-repeat key="cups" as="cup" src="/cups.json">
            <template><p>{{ teas[$index] }} in a {{ cup }}</p></template>
            <template data-error><p>{{ status(cups).error.code }}</p></template>
            <button id="inner" data-on-click="request(teas, '/cups.json')">Swap</button>
          </inner-repeat>
          <button id="outer" data-on-click="request(cups, '/teas.json')">Swap</button>
        </outer-object>`);
        await shows(tab, 'p', ['Assam in a Mug', 'Sencha in a Bowl']);
        await tab.click('#inner');
        await tab.click('#outer');
        await shows(tab, 'p', ['Mug in a Assam', 'Bowl in a Sencha']);
      });
    });
  }
}
