import { sendMouse } from '@web/test-runner-commands';
import { until } from '../support/until.js';

// These run in every engine. test/e2e/routes.test.js has the details, in Chromium.

let frame;
afterEach(() => frame.remove());

function shows(heading, scrolled) {
  const now = () => {
    const { document, scrollY } = frame.contentWindow;
    return `${document.querySelector('h1')?.textContent} at ${Math.round(scrollY)}`;
  };
  const wanted = `${heading} at ${scrolled}`;
  return until(
    () => now() === wanted,
    () => `${frame.contentWindow.location} shows ${now()}, and not ${wanted}`,
  );
}

for (const mode of ['hash', 'path']) {
  it(`routing="${mode}" follows a click, Back, Forward and a reload`, async () => {
    frame = Object.assign(document.createElement('iframe'), { src: '/test/route/page.html' });
    frame.dataset.mode = mode;
    frame.style = 'position: fixed; inset: 0; border: 0';
    document.body.append(frame);
    await shows('Home', 0);
    frame.contentWindow.scrollTo(0, 900);
    await sendMouse({ type: 'click', position: [20, 10] });
    await shows('Site 3', 0);
    await until(() => frame.contentDocument.activeElement.localName === 'h1');
    frame.contentWindow.history.back();
    await shows('Home', 900);
    frame.contentWindow.history.forward();
    await shows('Site 3', 0);
    frame.contentWindow.history.back();
    await shows('Home', 900);
    const before = frame.contentDocument;
    frame.contentWindow.location.reload();
    await until(() => frame.contentDocument !== before);
    await shows('Home', 900);
  });
}
