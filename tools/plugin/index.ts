import { resolve } from 'node:path';
import type { PluginContext } from 'rollup';
import { createUnplugin, type UnpluginOptions } from 'unplugin';
import type { DevEnvironment } from 'vite';
import { modulesOfEsbuild, modulesOfRollup, modulesOfServer, type Modules } from './graph.js';
import { ELEMENTS, LEAN_ID, type Project } from './project.js';

const NAME = 'statekeep';

/** How the running bundler tells its modules. The part for each bundler sets this. */
interface Bundler {
  findModules(context: unknown): Modules | Promise<Modules>;
}

function forVite(project: Project, bundler: Bundler): UnpluginOptions['vite'] {
  let pages: string[] = [];
  return {
    // A bundled copy of the library would stand beside the modules that the lean one imports.
    config: () => ({ optimizeDeps: { exclude: ['statekeep'] } }),
    configResolved({ root, command, mode, build }) {
      project.root = root;
      project.hasHtmlEntries = true;
      project.isDevelopment = command === 'serve' || mode === 'development';
      const input = build.rollupOptions.input ?? 'index.html';
      pages = (typeof input === 'string' ? [input] : Object.values(input)).map((page) =>
        resolve(root, page),
      );
    },
    configureServer({ environments, watcher }) {
      const environment: DevEnvironment = environments.client;
      bundler.findModules = async () => {
        const modules = await modulesOfServer(environment);
        for (const page of pages) modules.set(page, undefined);
        return modules;
      };
      watcher.add(project.contentFiles());
      watcher.on('all', () => {
        const lean = environment.moduleGraph.getModuleById(LEAN_ID);
        if (lean) environment.moduleGraph.invalidateModule(lean);
      });
    },
  };
}

function forEsbuild(project: Project, bundler: Bundler): UnpluginOptions['esbuild'] {
  return {
    setup(build) {
      project.root = build.initialOptions.absWorkingDir ?? project.root;
      bundler.findModules = () => modulesOfEsbuild(build, NAME);
    },
  };
}

/** webpack builds the elements with what it knows, and again once it has seen every module. */
function forWebpack(project: Project, bundler: Bundler): UnpluginOptions['webpack'] {
  return (compiler) => {
    let modules: Modules = new Map();
    project.root = compiler.context;
    project.isDevelopment = compiler.options.mode === 'development';
    bundler.findModules = () => modules;
    compiler.hooks.finishMake.tapPromise(NAME, async (compilation) => {
      const all = [...compilation.modules];
      const fileOf = (module: object): string => (module as { resource?: string }).resource ?? '';
      const lean = all.find((module) => decodeURIComponent(fileOf(module)).endsWith(LEAN_ID));
      if (!lean) return;
      modules = new Map(
        all.filter((module) => module !== lean).map((module) => [fileOf(module), undefined]),
      );
      await new Promise<void>((done, fail) => {
        compilation.rebuildModule(lean, (error) => (error ? fail(error) : done()));
      });
    });
  };
}

/** Makes `statekeep/elements` hold only the features that a project's files call for. */
export const leanPlugin = createUnplugin<Project, false>((project) => {
  const bundler: Bundler = {
    findModules(context) {
      const rollup = context as PluginContext;
      return modulesOfRollup(rollup, rollup.getModuleIds());
    },
  };
  return {
    name: NAME,
    enforce: 'pre',
    // A wrong pattern is an error also in a bundle that does not import the elements.
    buildStart: () => void project.contentFiles(),
    resolveId: (id) => (id === ELEMENTS || id === LEAN_ID ? LEAN_ID : undefined),
    loadInclude: (id) => id === LEAN_ID,
    async load() {
      try {
        const modules = await bundler.findModules(this);
        for (const file of project.contentFiles()) this.addWatchFile(file);
        return project.elements(modules);
      } catch (error) {
        // Under webpack, unplugin leaves a thrown error unhandled, which ends the process.
        this.error(error as Error);
        return '';
      }
    },
    vite: forVite(project, bundler),
    esbuild: forEsbuild(project, bundler),
    webpack: forWebpack(project, bundler),
  };
});
