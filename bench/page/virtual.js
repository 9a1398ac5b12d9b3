/**
 * Works on a virtual list in a box of 600 pixels. The contestants do their work in scroll events,
 * observers and frames, so the browser's own count of the page's busy time is used, and no clock.
 */
import { makeRecords } from './data.js';
import { assert, busyTime, rest } from './measure.js';

const FRAMES = 60;
/** Pixels in each frame: a brisk turn of the wheel. */
const STEP = 120;

const frame = () => new Promise(requestAnimationFrame);

/** The ids of the records that are drawn at the top and at the bottom of the box. */
function edgesOf(box) {
  const { left, top, bottom } = box.getBoundingClientRect();
  const idAt = (y) => document.elementFromPoint(left + 5, y)?.closest('.record')?.firstChild;
  return [top + 2, bottom - 2].map((y) => Number(idAt(y)?.textContent));
}

function makeBox() {
  const box = document.body.appendChild(document.createElement('div'));
  box.className = 'box';
  return box;
}

async function filled(box) {
  for (let waited = 0; !(edgesOf(box)[1] > 0); waited++) {
    assert(waited < 600, 'the box stays empty');
    await frame();
  }
}

export async function first({ library, size }) {
  await library.load(makeRecords(size));
  return {
    async sample() {
      const box = makeBox();
      await rest();
      const spent = await busyTime(async () => {
        library.mount(box);
        await filled(box);
        await frame();
      });
      assert(edgesOf(box)[0] === 0 && box.scrollHeight > 1e6, 'the first rows and the scrollbar');
      box.remove();
      return spent;
    },
  };
}

export async function scroll({ library, size }) {
  await library.load(makeRecords(size));
  const box = makeBox();
  library.mount(box);
  await filled(box);
  box.scrollTop = 300_000;
  await filled(box);
  return {
    async sample() {
      await rest();
      await rest();
      const [before] = edgesOf(box);
      const { total, script } = await busyTime(async () => {
        for (let i = 0; i < FRAMES; i++) {
          box.scrollTop += STEP;
          await frame();
        }
        await frame();
      });
      await filled(box);
      const [top, bottom] = edgesOf(box);
      assert(top > before + FRAMES && bottom > top, `the rows ${top} to ${bottom} after ${before}`);
      return { total: total / FRAMES, script: script / FRAMES };
    },
  };
}
