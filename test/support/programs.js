import { findExecutable } from './executable.js';

/**
 * The `skip` option of tests that need programs, given the names of those that are `missing`.
 * In CI a missing program is an error, so that no test goes unrun without notice.
 */
export function skipWithout(...missing) {
  const names = missing.filter(Boolean);
  if (!names.length) return false;
  const reason = `This machine has no ${names.join(', ')}.`;
  if (process.env.CI) throw new Error(`${reason} CI skips no test: install it in .ci/run.`);
  return reason;
}

export const FIREFOX = findExecutable(process.env.FIREFOX_PATH, ['firefox-esr', 'firefox']);

export const skipWithoutFirefox = () => skipWithout(!FIREFOX && 'Firefox (see FIREFOX_PATH)');

/** The Chromium that npm installs is a headless shell, which has no back/forward cache. */
export const skipInShell = (isShell) => skipWithout(isShell && 'whole Chromium');
