import { leanPlugin } from './plugin/index.js';
import type { LeanOptions } from './plugin/options.js';
import { Project } from './plugin/project.js';

export type { LeanOptions };

/** A plug-in for esbuild, with which `statekeep/elements` holds only the features that are used. */
export default function statekeep(options?: LeanOptions): {
  name: string;
  setup(build: unknown): void;
} {
  return leanPlugin.esbuild(new Project(options));
}
