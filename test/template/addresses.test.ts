import { expect } from '@open-wc/testing';
import { bound } from '../support/markup.js';
import { until } from '../support/until.js';

describe("a hole in a state element's address", () => {
  it('is one value after name=, and stays as it is elsewhere', async () => {
    const page = await bound(
      '<state-form url="/{{ path }}?q={{ word }}&{{ rest }}"></state-form>',
      {
        path: 'a/b',
        word: 'Salt & Co #2+ 5% %26',
        rest: 'x=1&y=2',
      },
    );
    const { pathname, searchParams } = new URL(page.$('state-form').url, location.href);
    expect([pathname, Object.fromEntries(searchParams)]).to.eql([
      '/a/b',
      { q: 'Salt & Co #2+ 5% &', x: '1', y: '2' },
    ]);
  });
});

describe('a stored Blob', () => {
  const typeAt = (url) =>
    fetch(url).then(
      ({ headers }) => headers.get('Content-Type'),
      () => 'revoked',
    );

  it('has an address for as long as it is shown', async () => {
    const png = (text) => new Blob([text], { type: 'image/png' });
    const page = await bound('<template data-if="on"><img data-attr-src="shot"></template>', {
      on: true,
      shot: png('a'),
    });
    const first = page.$('img').src;
    await page.set('shot', png('bb'));
    const second = page.$('img').src;
    expect([await typeAt(first), await typeAt(second)]).to.eql(['revoked', 'image/png']);
    await page.set('on', false);
    expect(await typeAt(second)).to.equal('revoked');
  });

  it('of HTML or SVG never gets an address at which it is a page of the site', async () => {
    const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>';
    const page = await bound(
      '<a download href="{{ html }}"></a><a data-prop-href="svg"></a><img data-attr-src="svg"><iframe data-attr-src="html"></iframe>',
      {
        html: new Blob(['<p>'], { type: 'text/html' }),
        svg: new Blob([svg], { type: 'image/svg+xml' }),
      },
    );
    for (const { href } of page.$$('a'))
      expect(await typeAt(href)).to.equal('application/octet-stream');
    await until(() => page.$('img').naturalWidth === 7);
    expect([page.$('img').src.slice(0, 5), page.$('iframe').src, page.takeError().code]).to.eql([
      'data:',
      '',
      'template',
    ]);
  });
});
