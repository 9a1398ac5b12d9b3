import { expect } from '@open-wc/testing';
import { matches } from '../../components/features/search/search.js';
import { bound, settled } from '../support/markup.js';
import { until } from '../support/until.js';

describe('a change of lang', () => {
  it('reaches formats, sorting and number fields', async () => {
    const page = await bound(
      `<div lang="{{ tongue }}"><p>{{ number(n) }}</p><p>{{ date('2026-05-04', 'long') }}</p>
       <template data-repeat="['z', 'ä']" data-sort="item"><p>{{ item }}</p></template>
       <input data-type="number" data-bind="n"></div>`,
      { tongue: 'en-US', n: 1234.5 },
    );
    const shown = () => [...page.texts('p'), page.$('input').value];
    expect(shown()).to.eql(['1,234.5', 'May 4, 2026', 'ä', 'z', '1234.5']);
    await page.set('tongue', 'sv');
    expect(shown()).to.eql(['1 234,5', '4 maj 2026', 'z', 'ä', '1234,5']);
    page.$('[lang]').lang = 'de';
    await settled();
    expect(page.text('p')).to.equal('1.234,5');
  });
});

describe('formats', () => {
  const inEnglish = (source, state?) => bound(`<p lang="en-GB">{{ ${source} }}</p>`, state);

  for (const [source, text] of [
    ["currency(sum([0.3, -0.1, -0.2]), 'GBP')", '£0.00'],
    ['number(-0.4, 0)', '0'],
    ["currency(round(-2.125, 2), 'GBP') + currency(-2.125, 'GBP')", '-£2.13-£2.13'],
    ['round(-0.5) + round(0.5)', '0'],
    ["currency(5, '') + ' ' + currency(5, null)", '5.00 5.00'],
    ["number(5, null) + number(5, { style: 'unit', unit: none })", '55'],
    ["date('2026-05-04', '') + date('2026-05-04', { dateStyle: null })", '04/05/202604/05/2026'],
    ["date('14:30') + ' ' + date('14:30:05', 'medium')", '14:30 14:30:05'],
    ["ago(addDays(today(), -1)) + ' ' + ago(today()) + ago(none)", 'yesterday today'],
    ['ago(+now() + 7300000)', 'in 2 hours'],
  ]) {
    it(`${source} shows ${text}`, async () => {
      expect((await inEnglish(source)).text('p')).to.equal(text);
    });
  }

  it('name the call whose value or option is wrong', async () => {
    const { message } = (await inEnglish("currency(5, 'EU')")).takeError();
    expect(message)
      .to.include('currency(5, "EU") cannot be formatted')
      .and.not.include('RangeError');
  });

  it('ago() stays current', async () => {
    const page = await inEnglish('ago(then)', { then: Date.now() - 5000 });
    const first = page.text('p');
    await until(() => page.text('p') !== first);
    expect(page.text('p')).to.match(/^\d+ seconds ago$/);
  });

  it('groups with numbers for names keep the order of the list', async () => {
    const page = await bound(
      `<template data-repeat="groupBy(posts, 'year')"><p>{{ $key }}</p></template>`,
      {
        posts: [{ year: 2026 }, { year: 2024 }, { year: 2025 }],
      },
    );
    expect(page.texts('p')).to.eql(['2026', '2024', '2025']);
  });
});

describe('matches()', () => {
  const { compare } = new Intl.Collator('en', { sensitivity: 'base' });

  for (const [text, query] of [
    ['قَلَم', 'قلم'],
    ['قـلم', 'قلم'],
    ['שָׁלוֹם', 'שלום'],
    ['カタカナ', 'かたかな'],
    ['Sil\u00adbe', 'silbe'],
    ['٣', '3'],
    ['ħobż', 'hobz'],
    ['किताब', 'कताब'],
    ['กิน', 'กน'],
  ]) {
    it(`agrees with Intl.Collator on ${text} and ${query}`, () => {
      const isSame = !compare(text, query);
      expect([matches(text, query), matches(query, text)]).to.eql([isSame, isSame]);
    });
  }
});
