import { keepShape, UNUSED } from '../../../src/keep-shape.js';
import { compileExpression, type Evaluate } from '../../expression/index.js';
import type { Bind } from '../content.js';
import { labelFor } from '../errors.js';
import { dropReplacements } from '../replacements.js';
import { SPECIMEN_SCOPE } from '../scope.js';
import { Binding, bindRule, textOf, type Apply, type Rule } from './binding.js';
import { showInControl } from './control-state.js';

/** One of the holes in a text. Each is evaluated by itself, and the last to run shows them all. */
class Hole<N extends Node> extends Binding<N> {
  /** Text and holes, in order. */
  pieces!: (string | Hole<N>)[];

  protected override update(): void {
    this.value = this.attempt((context) => textOf(this.rule.evaluate(context)));
    this.#show(false);
  }

  override reapply(): void {
    this.#show(true);
  }

  #show(isRepeat: boolean): void {
    const { rule, pieces } = this;
    let text = '';
    for (const piece of pieces) {
      if (typeof piece === 'string') text += piece;
      else if (piece.queued || (rule.waitsForLoad && piece.waiting && !piece.value)) return;
      else {
        const value = textOf(piece.value);
        const filling = piece.rule.fit ? piece.rule.fit(value, text) : value;
        if (filling === null) return rule.apply(this.node, null, rule.name, null);
        text += filling;
      }
    }
    rule.apply(this.node, text, rule.name, isRepeat ? text : undefined);
  }
}

keepShape(new Hole(UNUSED, UNUSED, SPECIMEN_SCOPE));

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

/** `pieces` is what `splitHoles` gives. `name` is the attribute, or `''` for text. */
export function interpolate<N extends Node>(
  pieces: string[],
  element: Element,
  name: string,
  apply: Apply<N>,
  { waitsForAll = false, fit }: { waitsForAll?: boolean; fit?: Rule<N>['fit'] } = {},
): Bind<N> {
  const isWhole = pieces.length === 3 && !pieces[0] && !pieces[2];
  const waitsForLoad = isWhole || waitsForAll;
  const rules = pieces.map((piece, i): string | Rule<N> => {
    if (i % 2 === 0) return piece;
    const label = labelFor(element, name, `{{ ${piece} }}`);
    return { label, name, evaluate: compileHole(piece), apply, waitsForLoad, fit };
  });
  if (isWhole) return bindRule(rules[1] as Rule<N>);
  return (node, scope) => {
    const own = rules.map((rule) =>
      typeof rule === 'string' ? rule : new Hole(rule, node, scope),
    );
    const holes = own.filter((piece) => typeof piece !== 'string');
    for (const hole of holes) {
      hole.pieces = own;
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
  dropReplacements(node);
  // The lengths are compared first, because reading `data` makes a string.
  if (node.length !== text.length || node.data !== text) node.data = text;
}

/** The text of a `<textarea>` is its default value. */
function setDefault(node: Text, value: unknown): void {
  setData(node, value);
  const area = node.parentNode;
  if (area instanceof HTMLTextAreaElement) showInControl(area, 'value', area.defaultValue);
}

export function prepareText(pieces: string[], parent: Element): Bind<Text> {
  const apply = parent instanceof HTMLTextAreaElement ? setDefault : setData;
  return interpolate(pieces, parent, '', apply);
}
