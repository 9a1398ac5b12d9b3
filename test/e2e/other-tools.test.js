/* global Statekeep, Turbo, Idiomorph, Sortable, bootstrap */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { BROWSERS, pageWith, useToolSite } from './support/tool-site.js';

const SHELF = `<state-object key="shelf" init='{"name":"Oak","books":["a"]}'><h1 class="t-{{ shelf.name }}">{{ shelf.name }}</h1>
  <p>Holds {{ shelf.books.length }} <template data-if="shelf.books.length > 1">books</template><template data-else>book</template>.</p>
  <state-repeat key="shelf.books"><table><tbody><template><tr><td>{{ item }}</td></tr></template></tbody></table></state-repeat>
  <button id="add" data-on-click="add(shelf.books, 'b')">Add</button></state-object>`;
const DRAFT =
  '<state-form key="draft" live persist><form><input name="note"><input name="tag"></form></state-form>';
const OTHER = '<h2>Other</h2>';

async function assertShelfLives(tab) {
  await tab.shows('h1, p, td', ['Oak', 'Holds 1 book.', 'a']);
  await tab.click('#add');
  await tab.evaluate(() => Statekeep.write('shelf.name', 'Ash'));
  await tab.shows('h1.t-Ash:not(.t-Oak), p, td', ['Ash', 'Holds 2 books.', 'a', 'b']);
}

/** Each loads the page's address again, and morphs the page into the answer. */
const REFRESHES = {
  turbo: () =>
    new Promise((resolve) => {
      addEventListener('turbo:morph', () => resolve(), { once: true });
      Turbo.visit(location.href, { action: 'replace' });
    }),
  async idiomorph() {
    const html = await (await fetch(location.href)).text();
    Idiomorph.morph(document.body, new DOMParser().parseFromString(html, 'text/html').body);
  },
  async morphdom() {
    window.morphdom(document.body, await (await fetch(location.href)).text());
  },
};

for (const browser of BROWSERS) {
  describe(`in ${browser.name}`, { skip: browser.skip }, () => {
    const site = useToolSite(browser);

    for (const [tool, refresh] of Object.entries(REFRESHES)) {
      it(`a morph by ${tool} keeps the page alive, and takes new markup`, async () => {
        const tab = await site.open([tool], SHELF);
        await tab.evaluate(refresh);
        await assertShelfLives(tab);
        site.routes['/index.html'] = pageWith(
          [tool],
          SHELF.replace('{{ item }}', '#{{ item }}').replace('Holds', 'Has'),
        );
        await tab.evaluate(refresh);
        await tab.shows('h1, p, td', ['Ash', 'Has 2 books.', '#a', '#b']);
      });

      it(`a morph by ${tool} keeps a saved draft, and the user's place`, async () => {
        const tab = await site.open([tool], DRAFT);
        await tab.type('[name=note]', 'long text');
        await tab.type('[name=tag]', 'ac');
        await tab.keyboard.press('ArrowLeft');
        await tab.evaluate(refresh);
        await tab.keyboard.type('b');
        await tab.evaluate(() => Statekeep.flush());
        await tab.reload();
        assert.deepEqual(await tab.evaluate(() => Statekeep.read('draft')), {
          note: 'long text',
          tag: 'abc',
        });
      });
    }

    it('a Turbo stream morphs a part of an element, and a permanent part stays', async () => {
      const part = (word) =>
        `<div id="part">${word} {{ n }} <template data-if="n"><b>{{ n }}</b></template></div>`;
      const tab = await site.open(
        ['turbo'],
        `<state-object key="n" init="1">${part('Hi')}<div id="kept" data-turbo-permanent><template data-repeat="[n]">({{ item }})</template></div></state-object>`,
      );
      await tab.evaluate(REFRESHES.turbo);
      await tab.evaluate(
        (html) => Turbo.renderStreamMessage(html),
        `<turbo-stream action="replace" method="morph" target="part"><template>${part('Ho')}</template></turbo-stream>`,
      );
      await tab.shows('#part', ['Ho 1 1']);
      await tab.evaluate(() => Statekeep.write('n', 2));
      await tab.shows('#part, #kept', ['Ho 2 2', '(2)']);
    });

    for (const tool of ['htmx', 'turbo']) {
      it(`Back in ${tool} brings the page back alive, twice over`, async () => {
        const tab = await site.open([tool], `<a hx-boost="true" href="/other.html">On</a>${SHELF}`);
        site.routes['/other.html'] = pageWith([tool], OTHER);
        for (let round = 0; round < 2; round++) {
          await tab.click('a');
          await tab.shows('h2', ['Other']);
          await tab.evaluate(() => history.back());
          await tab.shows('h1, h2', ['Oak']);
        }
        await assertShelfLives(tab);
      });
    }

    it("htmx's settling keeps bound classes, styles and sizes", async () => {
      const piece = (word) => `<state-object key="n" init="1">
        <p id="a" class="${word}-{{ n }}" data-style-width="n + 'px'"></p>
        <p id="b" class="${word}" data-class-on="n" data-attr-class="'n' + n" style="top: {{ n }}px"></p>
        <canvas id="c" data-attr-width="n" height="{{ n }}"></canvas></state-object>`;
      const tab = await site.open(
        ['htmx'],
        `<button hx-get="/piece.html" hx-target="main">Load</button><main>${piece('old')}</main>`,
      );
      site.routes['/piece.html'] = piece('new');
      await tab.evaluate(() =>
        addEventListener('htmx:afterSettle', () =>
          document.body.append(document.createElement('hr')),
        ),
      );
      await tab.click('button');
      await tab.shows('hr', ['']);
      for (const n of [1, 2]) {
        const shown = await tab.evaluate(async (n) => {
          await Statekeep.write('n', n);
          await Statekeep.settled();
          const [a, b, c] = document.querySelectorAll('p, canvas');
          return [
            a.className,
            a.style.width,
            [...b.classList].sort().join(),
            b.style.top,
            c.width,
            c.height,
          ];
        }, n);
        assert.deepEqual(shown, [`new-${n}`, `${n}px`, `n${n},new,on`, `${n}px`, n, n]);
      }
    });

    it('a snapshot that the released build has rendered comes alive, and takes a morph', async () => {
      site.routes['/released.html'] = pageWith(['released'], `<main>${SHELF}</main>`);
      const tab = await site.open(['idiomorph'], '<main></main>');
      await tab.goto(`${site.url}/released.html`);
      await tab.shows('td', ['a']);
      await tab.evaluate(() => Statekeep.write('shelf', { name: 'Old', books: ['x', 'y'] }));
      await tab.shows('td', ['x', 'y']);
      const snapshot = await tab.evaluate(() => document.querySelector('main').innerHTML);
      await tab.goto(site.url);
      await tab.evaluate(
        (html) => void (document.querySelector('main').innerHTML = html),
        snapshot,
      );
      await tab.shows('h1:not(.t-Old), td', ['Oak', 'a']);
      await tab.evaluate(
        (html) => void Idiomorph.morph(document.querySelector('main'), `<main>${html}</main>`),
        SHELF,
      );
      await assertShelfLives(tab);
    });
  });
}

describe('in Chromium, with widgets', () => {
  const site = useToolSite(BROWSERS[0]);

  const list = (
    key,
    ids,
  ) => `<state-repeat key="${key}" init='${JSON.stringify([...ids].map((id) => ({ id })))}'>
    <ul id="${key}"><template><li id="{{ item.id }}" style="height: 40px">{{ item.id }}</li></template></ul></state-repeat>`;
  const LISTS = `<state-object><h1>Ticks: {{ ticks }}</h1>${list('left', 'abcd')}${list('right', 'xy')}</state-object>`;

  /** Drags a row to just below another, while something else in the page renders. */
  async function drag(tab, from, to) {
    const [start, end] = await Promise.all(
      [from, to].map(async (id) => (await tab.$(`#${id}`)).boundingBox()),
    );
    await tab.mouse.move(start.x + 10, start.y + 20);
    await tab.mouse.down();
    await tab.mouse.move(start.x + 12, start.y + 26, { steps: 3 });
    await tab.waitForSelector('.sortable-ghost');
    const target = `#${to} + #${from}.sortable-ghost`;
    await tab.mouse.move(end.x + 12, end.y + 36);
    await tab.waitForSelector(target);
    await tab.evaluate(() => (Statekeep.write('ticks', 1), Statekeep.settled()));
    assert.ok(await tab.$(target), 'the render has left the dragged row alone');
    await tab.mouse.up();
  }

  async function openLists(isStored) {
    const tab = await site.open(['sortable'], LISTS);
    await tab.evaluate((isStored) => {
      const onEnd = ({ from, to, oldIndex, newIndex }) => {
        const item = Statekeep.peek(from.id)[oldIndex];
        Statekeep.update(from.id, (items) => items.toSpliced(oldIndex, 1));
        Statekeep.update(to.id, (items) => items.toSpliced(newIndex, 0, item));
      };
      const options = { group: 'all', forceFallback: true, onEnd: isStored ? onEnd : undefined };
      for (const element of document.querySelectorAll('ul')) new Sortable(element, options);
    }, isStored);
    return tab;
  }

  for (const [title, isStored, from, to, left, right] of [
    ['to the end', true, 'c', 'd', 'abdcz', 'xy'],
    ['into another list', true, 'a', 'x', 'bcdz', 'xay'],
    ['that is not stored', false, 'a', 'y', 'abcdz', 'xy'],
  ]) {
    it(`the page shows the store after a SortableJS drag ${title}`, async () => {
      const tab = await openLists(isStored);
      await drag(tab, from, to);
      await tab.evaluate(() => Statekeep.add('left', { id: 'z' }));
      await tab.shows('#left li', [...left]);
      await tab.shows('#right li', [...right]);
    });
  }

  it('a Bootstrap panel stays open under a bound class, and its events are heard', async () => {
    const tab = await site.open(
      ['bootstrap'],
      `<state-object key="tone" init='"calm"'><p>{{ heard }}</p>
        <div id="panel" class="collapse tone-{{ tone }}" data-on-shown.bs.collapse="heard = 'shown'">Text</div>
        <div class="alert" data-on-close-bs-alert.dot="heard = 'close'"></div></state-object>`,
    );
    await tab.evaluate(() => void new bootstrap.Collapse('#panel'));
    await tab.shows('p', ['shown']);
    await tab.evaluate(() => Statekeep.write('tone', 'hot'));
    await tab.shows('.collapse.show.tone-hot:not(.tone-calm)', ['Text']);
    await tab.evaluate(() => new bootstrap.Alert('.alert').close());
    await tab.shows('p', ['close']);
  });

  it('no bound data: URL runs a script in a frame', async () => {
    const tab = await site.open(
      [],
      '<state-object><template data-repeat="urls"><iframe data-attr-src="item"></iframe></template></state-object>',
    );
    const ran = await tab.evaluate(async () => {
      const ran = [];
      addEventListener('message', ({ data }) => ran.push(data));
      const urlOf = (type) =>
        `data:${type},${encodeURIComponent(`<html xmlns="http://www.w3.org/1999/xhtml"><script>parent.postMessage('${type}', '*')</script></html>`)}`;
      await Statekeep.write(
        'urls',
        ['text/xsl', 'unknown/unknown', '', 'text/plain', 'image/png', 'application/json'].map(
          urlOf,
        ),
      );
      await Statekeep.settled();
      const frames = [...document.querySelectorAll('iframe[src]')];
      await Promise.all(frames.map((frame) => new Promise((resolve) => (frame.onload = resolve))));
      // An unbound frame shows that such a script would have been heard by now.
      document.body.append(
        Object.assign(document.createElement('iframe'), { src: urlOf('text/html') }),
      );
      await new Promise((resolve) => addEventListener('message', resolve));
      return ran;
    });
    assert.deepEqual(ran, ['text/html']);
  });
});
