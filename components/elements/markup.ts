import { ADOPTED } from '../interop.js';
import type { CompileContext, PageBlock, TemplatePart } from '../template/compile-context.js';
import { delimitersAt } from '../template/delimiters.js';
import { BRACES, shorthandOf, splitHoles, type Delimiters } from '../template/holes.js';
import { readUnderLets } from '../template/let.js';
import { LiveParts } from '../template/live-parts.js';
import { encodePieces, RENDERED, TEXT } from '../template/markers.js';
import { native, parentOf } from '../template/native.js';
import { readAttributes } from '../template/read-attributes.js';
import { blockReader } from '../template/read-blocks.js';
import { readContent } from '../template/read-content.js';
import { hooks } from '../template/registry.js';
import { dropReplacements, shownFor } from '../template/replacements.js';
import type { Scope } from '../template/scope.js';
import { describeGaps, removeOutput, resetSnapshot } from '../template/snapshot.js';
import type { Written } from '../template/written.js';

/** What a state element adds to the reading of its markup. */
export interface MarkupOwner {
  /** Runs before the content is read. */
  prepare(): void;
  words(): readonly string[];
  readonly rows: CompileContext['rows'];
}

/** The parts in the element's own attributes, or those in its content. */
class Section {
  parts: TemplatePart[] = [];
  readonly live = new LiveParts();
  #scope: Scope | undefined;

  bind(scope: Scope): void {
    this.#scope = scope;
    scope.onDispose(() => this.live.dispose());
    this.live.bind(this.parts, scope);
  }

  /** Binds the parts that a morph has brought, if the section is running. */
  rebind(written: Written): void {
    if (this.#scope?.alive) this.live.bind(this.parts, this.#scope, written.visited);
  }
}

/**
 * The bindings of one state element. They are read once and bound each time that the element starts,
 * so neither rendered values nor what other scripts have inserted are ever read as markup. Only a
 * morph has them read again.
 */
export class Markup {
  readonly restored: boolean;
  /** Empty where the markup around the element has bound its attributes. */
  readonly attributes = new Section();
  readonly content = new Section();
  delimiters: Delimiters = BRACES;
  readonly #host: Element;
  readonly #owner: MarkupOwner;
  #blocks: PageBlock[] = [];
  #textSources = new Map<Node, string>();
  #shorthand: RegExp | undefined;

  constructor(host: Element, owner: MarkupOwner) {
    this.#host = host;
    this.#owner = owner;
    this.restored = host.hasAttribute(RENDERED);
    this.delimiters = delimitersAt(host);
    if (this.restored) resetSnapshot(host);
    this.#read(undefined);
  }

  readonly hasHole = (text: string | null): boolean => !!text?.includes(this.delimiters[0]);

  isBoundSource(text: string): boolean {
    const pieces = splitHoles(text, this.delimiters, this.#shorthand);
    return pieces.length > 1 && [...this.#textSources.values()].includes(encodePieces(pieces));
  }

  /** Removes the rows that the element showed when it last stopped, wherever they now stand. */
  reset(): void {
    removeOutput(this.#host);
  }

  beforeMorph(): void {
    blockReader.value?.takeOut(this.#blocks);
    this.reset();
  }

  /** Reads what a morph has written, and keeps the rest. */
  reread(written: Written): void {
    this.delimiters = delimitersAt(this.#host);
    const known = new Set<Node>();
    for (const { node } of [...this.attributes.parts, ...this.content.parts]) {
      known.add(node);
      if (!(node instanceof Text) || shownFor(node).some(written.visited)) continue;
      dropReplacements(node);
      // A morph can be told to leave the content of the focused element alone, but not its marker.
      const parent = node.parentElement;
      const source = this.#textSources.get(node);
      if (parent && native(parent).matches(':focus') && !node.previousSibling)
        native(parent).setAttribute(TEXT, source!);
    }
    const blocks = blockReader.value?.afterMorph(this.#host, this.#blocks, written);
    this.#read({ written, known, blocks });
  }

  #read(morph: CompileContext['morph']): void {
    const host = this.#host;
    const children = new Set(morph && host.children);
    hooks.value.prepare?.(host as HTMLElement);
    // What a feature has added is new markup, just as what the morph wrote is.
    for (const child of morph ? host.children : [])
      if (!children.has(child)) morph!.written.addWhole(child);
    this.#owner.prepare();
    const words = this.#owner.words();
    const { attributes, content } = this;
    const context = {
      host,
      words,
      delimiters: this.delimiters,
      rows: this.#owner.rows,
      restored: this.restored || !!morph,
      morph,
      blocks: (this.#blocks = []) as PageBlock[],
      textSources: (this.#textSources = new Map<Node, string>()),
      marked: new Set<Element>(),
    };
    const inSection = (
      section: Section,
    ): typeof context & Pick<CompileContext, 'parts' | 'live'> => ({
      ...context,
      parts: (section.parts = []),
      live: section.live,
    });
    const own = { ...inSection(attributes), shorthand: undefined, literal: false };
    const shorthand = (this.#shorthand = shorthandOf(words));
    const inside = { ...inSection(content), shorthand, literal: host.hasAttribute('literal') };
    if (!host.hasAttribute('data-ignore')) {
      if (!(ADOPTED in host)) readUnderLets(host, own.parts, () => readAttributes(host, own));
      readContent(host, inside);
    }
    // A morph of the children alone meets the element's own templates first, so those stand first.
    for (const { start, templates } of this.#blocks) {
      if (parentOf(start) !== host && this.#blocks.length > 1) host.append(...templates);
    }
    context.marked.forEach(describeGaps);
    host.setAttribute(RENDERED, '');
  }
}
