import { fileURLToPath } from 'node:url';

/** The packed package. `npm run pack` makes it, and `npm test` starts with that. */
export const TARBALL = fileURLToPath(
  new URL('../../node_modules/.cache/statekeep/statekeep.tgz', import.meta.url),
);
