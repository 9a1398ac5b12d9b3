import assert from 'node:assert/strict';
import { afterEach, describe, it } from 'node:test';
import { findExamples } from '../docs/examples.js';
import { PAGES, readPage } from '../docs/pages.js';
import { singleFiles, runExample } from '../docs/run.js';
import { useSite } from './support/site.js';
import { cleanUp, startServer } from './sync/server.js';

const named = process.argv.slice(2);
const pages = named.length ? named : PAGES;

/** Where the manual's examples find the sync server. */
const SYNC_SERVER = 'ws://127.0.0.1:1234';

/** Gives an example that syncs a server of its own, on a free port. */
async function withServer(example) {
  const text = JSON.stringify(example);
  if (!text.includes(SYNC_SERVER)) return example;
  return JSON.parse(text.replaceAll(SYNC_SERVER, (await startServer()).url));
}

describe('the examples in the manual', () => {
  const site = useSite(singleFiles);
  afterEach(cleanUp);

  for (const page of pages) {
    for (const example of findExamples(readPage(page))) {
      it(`${page}:${example.line}`, async () => runExample(site, await withServer(example)));
    }
  }

  describe('would fail', { skip: named.length > 0 }, () => {
    const wrong = {
      'on a wrong value': ["await read('a'); // => 1", /gave undefined, not 1/],
      'on an error that does not come': ["await read('a'); // throws path", /no error/],
      'on an error in the console': ["console.error('Broken');", /Broken/],
      'on a result that belongs to no statement': ['// => 1', /follows no statement/],
    };
    for (const [name, [code, message]] of Object.entries(wrong)) {
      const [example] = findExamples(['```js', code, '```'].join('\n'));
      it(name, async () => {
        await assert.rejects(runExample(site, example), message);
        // The failure was the expected one, so it must not fail this test too.
        site.errors.length = 0;
      });
    }
  });
});
