import { expect } from '@open-wc/testing';
import { rejection } from '../support/errors.js';
import { freshName, openStore } from '../support/stores.js';

const CHUNK = 65_536;

// It runs with TEST_BROWSER=firefox-small-disk. Chromium's real quota error is tested end to end.
const { quota = Infinity } = (await navigator.storage?.estimate?.()) ?? {};

describe('a write that is larger than the quota', () => {
  it('rejects, and leaves the stored value as it was', async function () {
    if (quota > 2 ** 27) this.skip();
    const name = freshName();
    const store = openStore(name, 'doc');
    await store.write('doc', 'old');

    // Random bytes, because Firefox compresses what it stores.
    const noise = Array.from({ length: Math.ceil((1.2 * quota) / CHUNK) }, () =>
      crypto.getRandomValues(new Uint8Array(CHUNK)),
    );
    await rejection(store.write('doc', noise), 'quota');
    expect((await openStore(name, 'doc').read('doc')) === 'old').to.be.true;

    await store.write('doc', 'new');
    expect(await openStore(name, 'doc').read('doc')).to.equal('new');
  });
});
