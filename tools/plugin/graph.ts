import type { PluginBuild } from 'esbuild';
import type { PluginContext } from 'rollup';
import type { DevEnvironment } from 'vite';
import { resolve } from 'node:path';
import { ELEMENTS, isLibrary, LEAN_ID } from './project.js';

// `statekeep/elements` is asked for before the bundler has seen all modules. Each bundler has its own
// way to learn the rest.

export type Modules = Map<string, string | null | undefined>;

/** For Rollup, and for Vite's build. */
export async function modulesOfRollup(
  context: PluginContext,
  entries: Iterable<string>,
): Promise<Modules> {
  const modules: Modules = new Map();
  async function visit(id: string): Promise<void> {
    if (modules.has(id) || isLibrary(id) || id === LEAN_ID) return;
    modules.set(id, undefined);
    const { code, importedIds, dynamicallyImportedIds } = await context.load({
      id,
      resolveDependencies: true,
    });
    modules.set(id, code);
    await Promise.all([...importedIds, ...dynamicallyImportedIds].filter(isBundled).map(visit));
  }
  const isBundled = (id: string): boolean => !context.getModuleInfo(id)?.isExternal;
  await Promise.all([...entries].filter(isBundled).map(visit));
  return modules;
}

/** For Vite's development server, which would otherwise read a module only when a page asks for it. */
export async function modulesOfServer(environment: DevEnvironment): Promise<Modules> {
  const modules: Modules = new Map();
  const known = environment.moduleGraph.idToModuleMap;
  // The loop also reaches the modules that each transform adds to the map.
  for (const [id, { url }] of known) {
    if (isLibrary(id) || id === LEAN_ID) continue;
    modules.set(id, undefined);
    // A module with a mistake gets its error when the page asks for it.
    if (!id.includes('node_modules')) await environment.transformRequest(url).catch(() => {});
  }
  return modules;
}

/** For esbuild, which runs the build once more, without the elements and without output. */
export async function modulesOfEsbuild(build: PluginBuild, ownName: string): Promise<Modules> {
  const { plugins = [], external = [], absWorkingDir = '' } = build.initialOptions;
  const { metafile } = await build.esbuild.build({
    ...build.initialOptions,
    plugins: plugins.filter(({ name }) => name !== ownName),
    external: [...external, ELEMENTS],
    write: false,
    metafile: true,
    logLevel: 'silent',
  });
  const files = Object.keys(metafile.inputs).map((file) => resolve(absWorkingDir, file));
  const modules: Modules = new Map(files.map((file) => [file, undefined]));
  const input = build.initialOptions.stdin?.contents;
  return input ? modules.set('<stdin>', Buffer.from(input).toString()) : modules;
}
