import { leanPlugin } from './plugin/index.js';
import type { LeanOptions } from './plugin/options.js';
import { Project } from './plugin/project.js';

export type { LeanOptions };

/** A plug-in for Vite, with which `statekeep/elements` holds only the features that are used. */
export default function statekeep(options?: LeanOptions): { name: string } {
  return leanPlugin.vite(new Project(options));
}
