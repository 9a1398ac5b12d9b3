import { compileExpression, type Evaluate } from '../../expression/index.js';
import type { Bind } from '../content.js';
import { labelFor } from '../errors.js';
import { setAttribute } from './attributes.js';
import { Binding, bindRule, textOf, type Apply, type Rule } from './binding.js';
import { holdsUrl } from './safety.js';

/** One of the holes in a text. Each is evaluated by itself, and the last to run shows them all. */
class Hole<N extends Node> extends Binding<N> {
  /** Text and holes, in order. */
  parts!: (string | Hole<N>)[];

  protected override update(): void {
    const { rule, parts } = this;
    this.value = this.attempt((context) => textOf(rule.evaluate(context)));
    let text = '';
    for (const part of parts) {
      if (typeof part === 'string') text += part;
      else if (part.queued || (rule.patient && part.waiting && !part.value)) return;
      // With a hole that is empty, `users.{{ id }}` is no key at all.
      else if (rule.name === 'key' && !part.value) return rule.apply(this.node, null, 'key', null);
      else text += textOf(part.value);
    }
    rule.apply(this.node, text, rule.name, undefined);
  }
}

/** A hole that cannot be read fails when it is shown, so that the text around it still is. */
function compileHole(source: string): Evaluate {
  try {
    return compileExpression(source).evaluate;
  } catch (error) {
    return () => {
      throw error;
    };
  }
}

/** `parts` is what `splitHoles` gives. `name` is the attribute, or `''` for text. */
function interpolate<N extends Node>(
  parts: string[],
  element: Element,
  name: string,
  apply: Apply<N>,
): Bind<N> {
  const isWhole = parts.length === 3 && !parts[0] && !parts[2];
  // Half of a URL would only lead astray.
  const patient = isWhole || holdsUrl(element, name);
  const rules = parts.map((part, i): string | Rule<N> => {
    if (i % 2 === 0) return part;
    const label = labelFor(element, name, `{{ ${part} }}`);
    return { label, name, evaluate: compileHole(part), apply, patient };
  });
  if (isWhole) return bindRule(rules[1] as Rule<N>);
  return (node, scope) => {
    const own = rules.map((rule) =>
      typeof rule === 'string' ? rule : new Hole(rule, node, scope),
    );
    const holes = own.filter((part) => typeof part !== 'string');
    for (const hole of holes) {
      hole.parts = own;
      hole.queued = true;
    }
    for (const hole of holes) {
      hole.queued = false;
      hole.run();
    }
  };
}

function setData(node: Text, value: unknown): void {
  const text = textOf(value);
  if (node.data !== text) node.data = text;
}

export function prepareText(parts: string[], parent: Element): Bind<Text> {
  return interpolate(parts, parent, '', setData);
}

export function prepareAttribute(
  parts: string[],
  element: Element,
  name: string,
): Bind<HTMLElement> {
  return interpolate(parts, element, name, setAttribute);
}
