import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../e2e/support/bundle.js';

const manual = readdirSync(join(ROOT, 'docs')).filter((file) => file.endsWith('.md'));

/** The pages of the manual, by their paths from the project's root. */
export const PAGES = ['README.md', ...manual.map((file) => `docs/${file}`)];

export const readPage = (page) => readFileSync(join(ROOT, page), 'utf8');
