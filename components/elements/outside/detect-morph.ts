/*
 * A morph rewrites rendered nodes in place until they equal new markup. No library announces that,
 * but each takes our markers off elements that stay, which no other kind of script does.
 */
import { ADOPTED } from '../../interop.js';
import { blockOf } from '../../template/content.js';
import { BOUND, GAPS, OUTPUT, RENDERED, START, TEXT } from '../../template/markers.js';
import { native, parentOf } from '../../template/native.js';
import { Slot } from '../../template/slot.js';
import { Written } from '../../template/written.js';

/** For a tool that inserts an element, and gives it some of its attributes only a moment later. */
export const settling = new Slot<{
  /** Hears of a state element that is being connected, before it has read its markup. */
  noteArrivals(host: Element): void;
  /** The attributes that may come late. */
  readonly attributes: RegExp;
  isSettling(record: MutationRecord, hasHole: (text: string | null) => boolean): boolean;
}>('htmx', 'Settling');

/** On a state element of this copy of the library. */
export const MORPHABLE = Symbol();

/** A state element that has read its markup. */
export interface Morphable {
  readonly markup: {
    /** Whether `text` is what some bound text in it was written as. */
    isBoundSource(text: string): boolean;
    readonly hasHole: (text: string | null) => boolean;
  };
  morphed(written: Written): void;
}

export type Host = Element & { [MORPHABLE]: Morphable | undefined };

/** The state element whose own markup `node` is part of. There is none for what a block shows. */
export function hostOf(node: Node | null): Host | undefined {
  while (node && !(MORPHABLE in node)) node = blockOf(node) ? null : parentOf(node);
  return (node as Host | null) ?? undefined;
}

/** The state element that has bound the attributes of `element`. */
function binderOf(element: Node): Host | undefined {
  if (MORPHABLE in element && !(ADOPTED in element)) return element as Host;
  return blockOf(element) ? undefined : hostOf(parentOf(element));
}

/** The state element that `record` shows to have been morphed, if it shows that. */
function morphedBy(record: MutationRecord, opened: Set<Node>): Host | undefined {
  const { target, attributeName: name, oldValue, addedNodes } = record;
  if (target instanceof Text) {
    const host = hostOf(target);
    const isRaw = target.data !== oldValue && host?.[MORPHABLE]?.markup.isBoundSource(target.data);
    return isRaw ? host : undefined;
  }
  if (!name) {
    const hasTemplate = [...addedNodes].some((node) => (node as Element).localName === 'template');
    return hasTemplate && opened.has(target) ? hostOf(target) : undefined;
  }
  if (oldValue === null || native(target as Element).hasAttribute(name)) return undefined;
  if (name === BOUND) return binderOf(target);
  if (name === RENDERED || name === TEXT || name === GAPS) return hostOf(target);
  return name === OUTPUT && opened.has(parentOf(target)!) ? hostOf(parentOf(target)) : undefined;
}

/** The state elements that `records` show a morph of, with what it wrote. `known` need no proof. */
export function detectMorphs(records: MutationRecord[], known: Set<Host>): Map<Host, Written> {
  // The parents that have lost the start of a block.
  const opened = new Set<Node>();
  for (const { target, removedNodes } of records) {
    for (const node of removedNodes) {
      if (node instanceof Comment && node.data.startsWith(START)) opened.add(target);
    }
  }
  const hosts = new Set([
    ...known,
    ...records.flatMap((record) => morphedBy(record, opened) ?? []),
  ]);
  const all = new Written('morph');
  if (hosts.size) for (const record of records) all.add(record);
  const morphs = new Map([...hosts].map((host) => [host, all]));
  for (const record of records) {
    const host =
      settling.value?.attributes.test(record.attributeName ?? '') && binderOf(record.target);
    const markup = host && !hosts.has(host) && host[MORPHABLE]?.markup;
    if (!markup || !settling.value!.isSettling(record, markup.hasHole)) continue;
    if (!morphs.has(host)) morphs.set(host, new Written('settling'));
    morphs.get(host)!.add(record);
  }
  return morphs;
}
