import type { Segments } from '../../../src/path/segments.js';
import { compileTarget } from '../../expression/index.js';
import type { Place, Reader } from '../../interop.js';
import type { BlockContent, Feature } from '../../plugin/types.js';
import { compileInside, compileTemplate } from '../../template/compile-template.js';
import { Content, nodesIn, type CompiledTemplate } from '../../template/content.js';
import { readLets, withLets } from '../../template/let.js';
import type { Block } from '../../template/markers.js';
import { Outlet } from '../../template/outlet.js';
import type { PrepareBlock } from '../../template/registry.js';
import { below, placeOf, type Scope } from '../../template/scope.js';
import { Effect, type Watcher } from '../../template/watcher.js';
import { effectIn, runEffect, scopeOfContext } from './context.js';

/** The names that a block gives its content: each is a value, or stands for a place. */
interface Names {
  readonly values: Record<string, unknown>;
  readonly places: Record<string, Place | undefined>;
}

/** The content of a defined block. */
class NamedContent extends Content {
  declare value: Names;
  /** Where other names are looked up. */
  readonly #outer: Scope;

  constructor(parent: Scope, block: Block, outer: Scope, names: Names) {
    super(parent, block, names, outer.host);
    this.#outer = outer;
  }

  override find(name: string): Scope | undefined {
    const { values, places } = this.value;
    return Object.hasOwn(values, name) || Object.hasOwn(places, name)
      ? this
      : this.#outer.find(name);
  }

  override placeOwn(path: Segments, reader: Reader | undefined): Place | undefined {
    if (Object.hasOwn(this.value.values, path[0]))
      return { store: this.host.store, path, row: this };
    const place = this.read(['', 'places', path[0]], reader) as Place | undefined;
    return place && below(place, path);
  }

  override readOwn(path: Segments, reader: Reader | undefined, compared?: unknown): unknown {
    if (!Object.hasOwn(this.value.values, path[0])) return super.readOwn(path, reader, compared);
    return this.read(['', 'values', ...path], reader, compared);
  }
}

function namesOf({ values, aliases = {} }: BlockContent, watcher: Watcher): Names {
  const names: Names = { values: { ...values }, places: {} };
  for (const [name, source] of Object.entries(aliases)) {
    const { path, evaluate } = compileTarget(source.trim());
    if (path) names.places[name] = placeOf(watcher.scope, path(watcher), watcher);
    else names.values[name] = watcher.attempt(evaluate);
  }
  return names;
}

/** The table entry for the block `attribute` of a defined feature. */
export function toBlock(
  attribute: string,
  render: NonNullable<Feature['blocks']>[string],
): PrepareBlock {
  return (element, label, syntax) => {
    const site = { element, label };
    const source = element.getAttribute(attribute)!;
    const animates = element.hasAttribute('data-animate');
    const lets = readLets(element);
    // The rows of a list share these.
    const compiled = new WeakMap<Element, CompiledTemplate>();
    const compile = (template: Element): CompiledTemplate => {
      if (!compiled.has(template)) {
        compiled.set(
          template,
          template === element
            ? compileInside(element, [attribute], syntax)
            : compileTemplate(template, syntax),
        );
      }
      return compiled.get(template)!;
    };

    return (end, around) => {
      const scope = withLets(around, lets);
      const outlet = new Outlet(end, scope);
      let shown: Element | undefined;

      function update(wanted: BlockContent | undefined, watcher: Watcher): void {
        const template = wanted && (wanted.template ?? element);
        const names = wanted && namesOf(wanted, watcher);
        if (template === shown) {
          outlet.contents()[0]?.set(names);
          return outlet.keep();
        }
        shown = template;
        outlet.clear();
        if (!wanted) return;
        const outer = (wanted.namesFrom && scopeOfContext.get(wanted.namesFrom)) ?? scope;
        const content = new NamedContent(scope, outlet.block, outer, names!);
        outlet.show(content, compile(template!), animates);
        if (wanted.effect) effectIn(content, site, wanted.effect, {}).wake();
      }

      new Effect(scope, label, (watcher) => {
        let wanted: BlockContent | undefined;
        const show = (content: BlockContent = {}): void => void (wanted = content);
        const extras = {
          element: element as HTMLTemplateElement,
          source,
          end,
          show,
          nodes: () => nodesIn(end),
        };
        try {
          return runEffect(render, watcher, site, extras);
        } finally {
          update(wanted, watcher);
        }
      }).wake();
    };
  };
}
