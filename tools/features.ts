import { fileURLToPath } from 'node:url';
import { catalog, type CatalogEntry } from '../components/catalog.js';
import { UsageError } from './scan/files.js';
import type { Scan } from './scan/signs.js';

/** The folder of the built package's modules, which ends in a slash. */
export const LIBRARY = fileURLToPath(new URL(/* @vite-ignore */ '../', import.meta.url));

const FEATURES = catalog();

/** The names that `include` takes. A preset's name stands for all that its import would give. */
export const FEATURE_NAMES = [...new Set(FEATURES.flatMap(({ preset, name }) => [preset, name]))];

export function checkNames(given: readonly string[], known: readonly string[]): void {
  const unknown = given.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new UsageError(
    `There is no feature "${unknown}". Use one of: ${known.toSorted().join(', ')}.`,
  );
}

function addFeature(chosen: Set<string>, wanted: string): void {
  if (chosen.has(wanted)) return;
  chosen.add(wanted);
  for (const need of FEATURES.find(({ name }) => name === wanted)?.needs ?? [])
    addFeature(chosen, need);
}

/** A preset stands for all its features, and for the whole of each preset that those build on. */
function expandPreset(wanted: string): string[] {
  const own = FEATURES.filter(({ preset }) => preset === wanted);
  const below = own.flatMap(({ needs }) => needs).filter((need) => need !== wanted);
  return [wanted, ...own.map(({ name }) => name), ...below.flatMap(expandPreset)];
}

/** The features that a build needs, in the order in which it imports them. */
export function chooseFeatures(scan: Scan, include: readonly string[] = []): CatalogEntry[] {
  const chosen = new Set<string>();
  for (const name of include.flatMap(expandPreset)) addFeature(chosen, name);
  // A site that loads a feature's own file, such as statekeep-sync.js, must not get it twice.
  const hasOwnFile = ({ name, preset }: CatalogEntry): boolean =>
    scan.loadsFileOf(preset) && !include.includes(name);
  if (FEATURES.some(hasOwnFile)) addFeature(chosen, 'plugins');
  const shown = FEATURES.filter((feature) => scan.shows(feature));
  // A part counts once its preset is in the build, which a later feature may bring about.
  for (let count = -1; count < chosen.size;) {
    count = chosen.size;
    for (const { name, preset, isPart } of shown) {
      if (!isPart || chosen.has(preset)) addFeature(chosen, name);
    }
  }
  return FEATURES.filter((feature) => chosen.has(feature.name) && !hasOwnFile(feature));
}

/** A line that passes on the exports of one of the library's modules: all, or these. */
export function exportFrom(module: string, names?: readonly string[]): string {
  return `export ${names ? `{ ${names.join(', ')} }` : '*'} from ${pathOf(module)};`;
}

function pathOf(module: string): string {
  return JSON.stringify((LIBRARY + module).replaceAll('\\', '/'));
}

/** The source of `statekeep/elements` with only these features. */
export function leanElements(features: readonly CatalogEntry[]): string {
  const modules = ['elements/core.js', ...features.map(({ module }) => module)];
  return modules.map((module) => exportFrom(`components/${module}`)).join('\n');
}

/** The same with every feature. It warns when a page uses one that the lean build would lack. */
export function developmentElements(features: readonly CatalogEntry[]): string {
  return [
    exportFrom('components/elements/index.js'),
    ...features.map(({ module }) => `import ${pathOf(`components/${module}`)};`),
    `import { warnOfFeaturesOutside } from ${pathOf('components/development.js')};`,
    `warnOfFeaturesOutside(${JSON.stringify(features.map(({ name }) => name))});`,
  ].join('\n');
}
