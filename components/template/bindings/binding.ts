import { keepShape, UNUSED } from '../../../src/keep-shape.js';
import { isPlainObject } from '../../../src/tree/nodes.js';
import { compileExpression, type Evaluate } from '../../expression/index.js';
import type { Bind, Content } from '../content.js';
import { native } from '../native.js';
import { hooks, type Prepare } from '../registry.js';
import { SPECIMEN_SCOPE, type Scope } from '../scope.js';
import { running, Watcher } from '../watcher.js';

/** Shows a value on a node. The first time, `previous` is `undefined`.
 * It is `value` itself when the node has lost what it showed, as in a morph. */
export type Apply<N = HTMLElement> = (
  node: N,
  value: unknown,
  name: string,
  previous: unknown,
) => void;

/** What all the copies of one binding in a template share. */
export interface Rule<N> {
  readonly label: string;
  readonly name: string;
  readonly evaluate: Evaluate;
  readonly apply: Apply<N>;
  /** Leaves the markup as it is until the value has loaded, so a server's rendering never blinks. */
  readonly waitsForLoad: boolean;
  /** For a hole among other text: what stands for its value behind `before`. `null` voids the whole. */
  readonly fit?: ((value: string, before: string) => string | null) | undefined;
}

const UNSET = Symbol();

/** Keeps one node in step with one expression. */
export class Binding<N extends Node> extends Watcher {
  readonly rule: Rule<N>;
  readonly node: N;
  value: unknown = UNSET;

  constructor(rule: Rule<N>, node: N, scope: Scope) {
    super(scope);
    this.rule = rule;
    this.node = node;
  }

  get label(): string {
    return this.rule.label;
  }

  /** A new row is not in the page yet, so its `lang` is looked up from its block's parent. */
  override get element(): Element {
    const { node } = this;
    const own = node instanceof Element ? node : node.parentElement;
    if (own && (native(own).isConnected || native(own).closest('[lang]'))) return own;
    return (this.scope as Partial<Content>).block?.end.parentElement ?? super.element;
  }

  protected update(): void {
    const { rule, value: previous } = this;
    const value = this.attempt(rule.evaluate);
    if (Object.is(value, previous)) return;
    if (previous === UNSET && value === undefined && this.waiting && rule.waitsForLoad) return;
    this.value = value;
    rule.apply(this.node, value, rule.name, previous === UNSET ? undefined : previous);
  }

  /** Shows the same value again. */
  reapply(): void {
    const { rule, value } = this;
    if (value !== UNSET) rule.apply(this.node, value, rule.name, value);
  }
}

keepShape(new Binding(UNUSED, UNUSED, SPECIMEN_SCOPE));

export function bindRule<N extends Node>(rule: Rule<N>): Bind<N> {
  return (node, scope) => new Binding(rule, node, scope).run();
}

/** The table entry for a binding that shows the value of its expression. */
export function showing(apply: Apply, waitsForLoad = true): Prepare {
  return ({ label, name, source }) => {
    const { evaluate } = compileExpression(source);
    return bindRule({ label, name, evaluate, apply, waitsForLoad }) as Bind;
  };
}

function holdsObject(value: unknown): boolean {
  return Array.isArray(value) ? value.some(holdsObject) : isPlainObject(value);
}

/** The text that a value shows as. An object, or a list with one in it, is JSON. */
export function textOf(value: unknown): string {
  if (value instanceof Promise && running)
    hooks.value.checkPromise?.(running.scope.host, running.label);
  return typeof value === 'object' && holdsObject(value)
    ? JSON.stringify(value)
    : String(value ?? '');
}
