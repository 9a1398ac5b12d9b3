// `SEEDS=1-3000 node --test test/sync-model/node.test.js` is the long form.
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { builds, compile, nodeWorld } from './node-world.js';
import { seeds } from './story.js';
import { runSeed } from './world.js';

const compiled = compile(await builds());

describe('devices, tabs and faults, in Node', () => {
  for (const seed of seeds(15)) {
    it(`lose no write, and agree (seed ${seed})`, async () =>
      runSeed(seed, await nodeWorld(compiled)));
  }
});

describe('the model', { skip: !!process.env.SEEDS }, () => {
  for (const broken of ['log', 'gate', 'generations']) {
    it(`fails where the server's ${broken} mechanism is broken`, async () => {
      const runMany = async () => {
        for (const seed of seeds(300)) await runSeed(seed, await nodeWorld(compiled, { broken }));
      };
      await assert.rejects(runMany, { code: 'ERR_ASSERTION' });
    });
  }
});
