import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { findChromium } from '../../support/chromium.js';

/** Starts Chromium. Each `newContext()` of it is a fresh profile whose pages are real tabs. */
export async function launchBrowser(options = {}) {
  const { executablePath, args } = await findChromium();
  return chromium.launch({ executablePath, args, ...options });
}

/** Starts Chromium on the on-disk profile in `folder`, and gives its one context. */
export async function launchProfile(folder, options = {}) {
  const { executablePath, args } = await findChromium();
  return chromium.launchPersistentContext(folder, { executablePath, args, ...options });
}

export function makeProfileFolder() {
  return mkdtemp(join(tmpdir(), 'statekeep-profile-'));
}

export function removeProfileFolder(folder) {
  return rm(folder, { recursive: true, force: true, maxRetries: 5 });
}
