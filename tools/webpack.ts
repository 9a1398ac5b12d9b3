import { leanPlugin } from './plugin/index.js';
import type { LeanOptions } from './plugin/options.js';
import { Project } from './plugin/project.js';

export type { LeanOptions };

/** A plug-in for webpack, with which `statekeep/elements` holds only the features that are used. */
export default function statekeep(options?: LeanOptions): { apply(compiler: unknown): void } {
  return leanPlugin.webpack(new Project(options));
}
