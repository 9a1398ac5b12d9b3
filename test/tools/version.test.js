import assert from 'node:assert/strict';
import { it } from 'node:test';
import { VERSION } from '../../dist/src/version.js';
import manifest from '../../package.json' with { type: 'json' };

it('the code knows the version of its package', () => assert.equal(VERSION, manifest.version));
