import type { Pattern } from '../../path/segments.js';
import type { Cell } from './cells.js';
import { FIELD, labelOf } from './names.js';

/** The two maps of a document. A read takes `values`, and else `defaults`. */
export type Layer = 'values' | 'defaults';

/**
 * Gives the cells that turn the text of `node`, which started from `start`, into `value`. Each is a
 * segment and its character, or `undefined` for a deletion. `tag` names the device.
 */
export type TextWriter = (
  node: Node,
  start: string,
  value: string,
  tag: string,
) => [segment: string, text: string | undefined][];

/** What `statekeep/sync/text` gives to a document. */
export interface TextTools {
  readonly write: TextWriter;
  merge(base: string, own: string, other: string): string;
}

/** The paths that are treated specially, relative to one node. An empty pattern is that node. */
export interface Rules {
  readonly counters: readonly Pattern[];
  readonly exclude: readonly Pattern[];
  readonly texts?: readonly Pattern[];
  readonly textTools?: TextTools;
}

export const NO_RULES: Rules = { counters: [], exclude: [] };

export function rulesBelow(rules: Rules, segment: string): Rules {
  if (rules === NO_RULES) return rules;
  const label = labelOf(segment);
  const fits = ([first]: Pattern): boolean => {
    if (typeof first === 'object') return segment[0] !== FIELD && first.id === label;
    // Another loaded copy of the library has a wildcard symbol of its own.
    if (typeof first === 'symbol') return true;
    return segment[0] === FIELD && first !== undefined && `${first}` === label;
  };
  const below = (all: readonly Pattern[]): Pattern[] => all.filter(fits).map((p) => p.slice(1));
  const [counters, exclude] = [below(rules.counters), below(rules.exclude)];
  const texts = below(rules.texts ?? []);
  const isEmpty = !counters.length && !exclude.length && !texts.length;
  return isEmpty ? NO_RULES : { ...rules, counters, exclude, texts };
}

/** The tools for a shared text, if `rules` are those of one. */
export function textToolsOf(rules: Rules): TextTools | undefined {
  return rules.texts?.some((pattern) => !pattern.length) ? rules.textTools : undefined;
}

export function isCounter(rules: Rules): boolean {
  return rules.counters.some((pattern) => !pattern.length);
}

/**
 * One path of a document. It holds that path's cells, and what the stored value shows there. The
 * shown value is shared with the key's log, so an unchanged part is recognised by its identity.
 */
export class Node {
  readonly parent: Node | undefined;
  readonly segment: string;
  readonly rules: Rules;
  children: Map<string, Node> | undefined = undefined;

  real: Cell | undefined = undefined;
  default: Cell | undefined = undefined;
  /** Stands in for a container's cell that is malformed or missing, so that its content shows. */
  guess: Cell | undefined = undefined;
  realPosition: string | undefined = undefined;
  defaultPosition: string | undefined = undefined;
  /** Each device's sum of counts. */
  counts: Map<string, number> | undefined = undefined;

  isShown = false;
  /** The shown value has no cell, because it cannot leave this device. */
  isLocal = false;
  value: unknown = undefined;
  /** For a list, the nodes of the shown items. */
  items: Node[] | undefined = undefined;
  /** Its own cell or position has changed since it was shown. */
  isStale = false;
  /** The children at or below which a cell has changed since they were shown. */
  changed: Set<Node> | undefined = undefined;

  constructor(parent: Node | undefined, segment: string, rules: Rules) {
    this.parent = parent;
    this.segment = segment;
    this.rules = rules;
  }

  get name(): string {
    return this.parent ? `${this.parent.name}/${this.segment}` : '';
  }

  get cell(): Cell | undefined {
    return this.real ?? this.default ?? this.guess;
  }

  get position(): string | undefined {
    return this.realPosition ?? this.defaultPosition;
  }

  /** Whether its cell gives it a value. */
  get isLive(): boolean {
    return !!this.cell && this.cell.kind !== 'deleted';
  }

  /** For a shared text, the string that it started from. */
  get textStart(): string | undefined {
    const { cell } = this;
    return cell?.kind === 'leaf' && cell.isText ? (cell.value as string) : undefined;
  }

  get isField(): boolean {
    return this.segment[0] === FIELD;
  }

  get isCounter(): boolean {
    return isCounter(this.rules);
  }

  get isExcluded(): boolean {
    return this.isField && this.rules.exclude.some((pattern) => !pattern.length);
  }

  /** Whether anyone has edited anything at or below it. */
  get isEdited(): boolean {
    if (this.real || this.realPosition || this.counts?.size) return true;
    for (const child of this.children?.values() ?? []) if (child.isEdited) return true;
    return false;
  }

  /** The sum of all counts. Rounding depends on the order, so all devices add in the same one. */
  get counted(): number {
    if (!this.counts) return 0;
    return [...this.counts.keys()].sort().reduce((sum, name) => sum + this.counts!.get(name)!, 0);
  }

  child(segment: string): Node {
    let child = this.children?.get(segment);
    if (!child) {
      child = new Node(this, segment, rulesBelow(this.rules, segment));
      (this.children ??= new Map()).set(segment, child);
    }
    return child;
  }

  /** Notes that one of its cells has changed. */
  touch(): void {
    this.isStale = true;
    this.#tellParents();
  }

  show(value: unknown): void {
    this.isShown = true;
    this.value = value;
  }

  /** Notes that the stored value has nothing here, or below. */
  hide(): void {
    if (!this.isShown) return;
    this.isShown = this.isLocal = false;
    this.value = this.items = undefined;
    for (const child of this.children?.values() ?? []) child.hide();
  }

  #tellParents(): void {
    if (!this.parent) return;
    (this.parent.changed ??= new Set()).add(this);
    this.parent.#tellParents();
  }
}
