/* global Statekeep */
export const SCRIPTS = '<script src="/statekeep.global.js"></script>';

export const pageOf = (body, attributes = '') =>
  `<!doctype html><html lang="en"><link rel="icon" href="data:,">${SCRIPTS}
  <script src="/statekeep-offline.global.js" ${attributes}></script><body>${body}`;

export const JOBS = `
  <state-form key="jobs" action="add" persist url="/api/jobs" outbox="unsent" result="answer">
    <form><input name="note"><button>Save</button><p data-error-for=""></p></form>
  </state-form>
  <state-repeat key="unsent">
    <template>
      <li>{{ item.body.note }} {{ item.state }} <i>{{ item.error }}</i>
        <button data-on-click="retry(item)">Again</button>
        <button data-on-click="remove(item)">Drop</button>
      </li>
    </template>
  </state-repeat>`;

/** Submits a note, and waits until the form says that it is done. */
export async function submit(page, note) {
  await page.waitForSelector('state-form[ready]');
  await page.evaluate(() => {
    window.done = new Promise((resolve) =>
      addEventListener('state-saved', () => resolve(), { once: true }),
    );
  });
  await page.fill('[name=note]', note);
  await page.press('[name=note]', 'Enter');
  await page.evaluate(() => window.done);
}

export const read = (page, path) => page.evaluate((path) => Statekeep.read(path), path);
