// Builds and packs the package, once, for all the jobs that need either.
import { execSync } from 'node:child_process';
import { mkdirSync, renameSync } from 'node:fs';
import { dirname } from 'node:path';
import { TARBALL } from '../support/tarball.js';
import manifest from '../../package.json' with { type: 'json' };

const folder = dirname(TARBALL);
mkdirSync(folder, { recursive: true });
// Packing runs `prepare`, which is the build.
execSync(`npm pack --loglevel=warn --ignore-scripts=false --pack-destination "${folder}"`, {
  stdio: 'inherit',
});
renameSync(`${folder}/${manifest.name}-${manifest.version}.tgz`, TARBALL);
