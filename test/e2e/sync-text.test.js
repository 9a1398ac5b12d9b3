/* global Statekeep */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { startInProcess } from '../server/in-process.js';
import { ROOT } from './support/bundle.js';
import { becomes, shows } from './support/checks.js';
import { useDevices } from './sync/devices.js';
import { defer, openLine } from './sync/server.js';

const FILES = ['statekeep', 'statekeep-sync', 'statekeep-sync-text'].map(
  (name) => `${name}.global.js`,
);

const world = useDevices({
  hasServer: false,
  routes: () =>
    Object.fromEntries(FILES.map((file) => [`/${file}`, readFileSync(join(ROOT, 'dist', file))])),
});

/** Two devices that show the note of one card in a text area. */
async function typists(note) {
  const server = (world.server = await startInProcess({ validate() {} }));
  defer(server.close);
  await (await server.sync.open('room')).write('cards', [{ id: 1, note }]);
  const open = async (name) => {
    const line = await openLine(server.port);
    world.site.routes[`/${name}.html`] = `<!doctype html><meta charset="utf-8">
      ${FILES.map((file) => `<script src="/${file}"></script>`).join('')}
      <state-repeat key="cards" as="card" sync="${line.url}/room" texts="*.note" undoable>
        <output>{{ syncStatus(cards).state }} {{ syncStatus(cards).pending }}</output>
        <button data-on-click="undo(cards)">Undo</button>
        <template data-repeat="syncStatus(cards).conflicts" data-as="lost"><p>{{ lost.value }}</p></template>
        <template><textarea data-bind="card.note"></textarea></template>
      </state-repeat>`;
    const page = await world.site.open(`/${name}.html`, {});
    const area = page.locator('textarea');
    const has = (text) => becomes(() => area.inputValue(), text);
    await has(note);
    const placeCaret = (at) =>
      area.evaluate((control, to) => (control.focus(), control.setSelectionRange(to, to)), at);
    async function goOnline() {
      line.isCut = false;
      await page.evaluate(() => void dispatchEvent(new Event('online')));
      await shows(page, 'output', ['synced false']);
    }
    return {
      page,
      line,
      has,
      placeCaret,
      goOnline,
      type: (text) => page.keyboard.type(text, { delay: 5 }),
    };
  };
  return [await open('a'), await open('b')];
}

describe('a shared text in a control', () => {
  it('keeps every key that two people press at once, each at their own caret', async () => {
    const [a, b] = await typists('[] and ()');
    await Promise.all([a.placeCaret(1), b.placeCaret(8)]);
    await Promise.all([a.type('the quick brown fox'), b.type('LAZY DOGS SLEEP WELL')]);
    for (const device of [a, b])
      await device.has('[the quick brown fox] and (LAZY DOGS SLEEP WELL)');
  });

  it('keeps the caret where edits arrive on both sides of it, also across a compaction', async () => {
    const [a, b] = await typists('one two');
    a.line.cut();
    await a.placeCaret(3);
    await a.type('+');
    await b.placeCaret(7);
    await b.type(' 😀');
    await b.placeCaret(0);
    await b.type('zero ');
    await shows(b.page, 'output', ['synced false']);
    await world.server.compact('room');
    await a.goOnline();
    await a.has('zero one+ two 😀');
    await a.type('!');
    for (const device of [a, b]) await device.has('zero one+! two 😀');
  });

  it('leaves an open composition alone, and loses nothing that arrives meanwhile', async () => {
    const [a, b] = await typists('<>');
    await a.placeCaret(1);
    const session = await a.page.context().newCDPSession(a.page);
    const compose = (text) =>
      session.send('Input.imeSetComposition', {
        text,
        selectionStart: text.length,
        selectionEnd: text.length,
      });
    await compose('に');
    await b.has('<に>');
    await b.placeCaret(0);
    await b.type('hi ');
    await becomes(() => a.page.evaluate(() => Statekeep.peek('cards[0].note')), 'hi <に>');
    await compose('にほ');
    await session.send('Input.insertText', { text: '日本' });
    await a.has('hi <日本>');
    await a.type('!');
    for (const device of [a, b]) await device.has('hi <日本!>');
  });

  it("has undo take back only one's own typing", async () => {
    const [a, b] = await typists('-');
    await a.placeCaret(0);
    await a.type('a');
    await b.has('a-');
    await b.placeCaret(2);
    await b.type('theirs');
    await a.has('a-theirs');
    await a.page.click('button');
    for (const device of [a, b]) await device.has('-theirs');
  });

  it('is handed back whole where its item was deleted', async () => {
    const [a, b] = await typists('note');
    await b.placeCaret(4);
    await b.type('s');
    await a.has('notes');
    a.line.cut();
    await a.placeCaret(0);
    await a.type('my ');
    await b.page.evaluate(() => Statekeep.write('cards', []));
    await shows(b.page, 'output', ['synced false']);
    await a.goOnline();
    await shows(a.page, 'p', ['my notes']);
    assert.equal(await a.page.locator('textarea').count(), 0);
  });
});
