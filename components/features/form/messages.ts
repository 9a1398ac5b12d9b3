import { formatPath } from '../../../src/path/format.js';
import { randomId } from '../../../src/random-id.js';
import { native } from '../../template/native.js';
import { isDisabled, setProblem, type Control } from '../controls/control.js';
import type { Field } from './field.js';
import { belongsTo } from './find.js';
import { parseName } from './names.js';

/** Something that is wrong with a form. */
export interface Problem {
  /** The path that it is about, as text; `''` for the form as a whole. */
  key: string;
  message: string;
  controls: Control[];
  /** Whether it comes from outside the controls, as from a schema, and so sets their validity. */
  external?: boolean;
}

export function problemOf(field: Field, message: string, controls = field.controls): Problem {
  return { key: formatPath(field.path), message, controls };
}

/** The path that a `[data-error-for]` element shows problems of. */
function keyOfOutput(output: Element): string | undefined {
  const name = output.getAttribute('data-error-for');
  try {
    return name ? formatPath(parseName(name)) : '';
  } catch {
    return undefined;
  }
}

function canTakeFocus(control: Control): boolean {
  return control.type !== 'hidden' && !isDisabled(control);
}

/** Lets a screen reader read the message when its control gets the focus. */
function addDescribedBy(control: Control, output: Element): void {
  output.id ||= `state-error-${randomId()}`;
  const ids: string[] = control.getAttribute('aria-describedby')?.match(/\S+/g) ?? [];
  if (!ids.includes(output.id))
    control.setAttribute('aria-describedby', [...ids, output.id].join(' '));
}

/** Shows the problems of one form on its controls and in its `[data-error-for]` elements. */
export class Messages {
  readonly #host: Element;
  /** Each problem on show, and the elements that hold its text. */
  readonly #shown = new Map<Problem, Element[]>();
  /** The form on which `refuse` has set `novalidate`, until the external problems are gone. */
  #relaxed: HTMLFormElement | undefined;

  constructor(host: Element) {
    this.#host = host;
  }

  #outputsFor({ key, controls }: Problem): Element[] {
    const host = this.#host;
    // The message of a control outside the form may stand outside too.
    const root = controls.every((one) => host.contains(one)) ? host : host.getRootNode();
    return [...(root as ParentNode).querySelectorAll('[data-error-for]')].filter(
      (output) =>
        keyOfOutput(output) === key && (belongsTo(host, output) || !output.closest(host.localName)),
    );
  }

  /** Whether the user can be told of `problem` in its own place: in an element, or at a control. */
  hasPlaceFor(problem: Problem): boolean {
    return (
      !!problem.key && (problem.controls.some(canTakeFocus) || this.#outputsFor(problem).length > 0)
    );
  }

  /** Whether a control or a message of `problem` is on the screen, or can be scrolled to. */
  canBeSeen(problem: Problem): boolean {
    // An empty message may be hidden by a style, and has its text by now.
    return [...problem.controls, ...this.#outputsFor(problem)].some(
      (element) =>
        element.checkVisibility?.({ visibilityProperty: true }) ?? element.getClientRects().length,
    );
  }

  /** Shows `problem`, and says whether any element holds its text. */
  show(problem: Problem): boolean {
    const outputs = this.#outputsFor(problem);
    for (const [earlier] of this.#shown) {
      if (earlier.key !== problem.key) continue;
      // The first of a schema's issues for a field is the one that stays.
      if (earlier.external) return outputs.length > 0;
      if (earlier.controls[0] === problem.controls[0]) this.#shown.delete(earlier);
    }
    this.#shown.set(problem, outputs);
    for (const output of outputs) output.textContent = problem.message;
    for (const control of problem.controls) {
      if (problem.external) setProblem(control, problem.message);
      else control.setAttribute('aria-invalid', 'true');
      for (const output of outputs) addDescribedBy(control, output);
    }
    return outputs.length > 0;
  }

  /** Shows what stopped a submit, and takes the user to the first control that is concerned. */
  refuse(form: HTMLFormElement, problems: Problem[], inOrder: Control[]): void {
    const silent = problems.filter((problem) => !this.show(problem));
    const first = inOrder.find(
      (control) =>
        canTakeFocus(control) && problems.some(({ controls }) => controls.includes(control)),
    );
    first?.focus();
    // With nowhere to put the text, the browser's own bubble says it.
    if (silent.some(({ controls }) => controls.includes(first!))) first?.reportValidity?.();
    // The user may mend an issue in another field, so the browser must not block the next submit.
    if (!native(form).noValidate && problems.some(({ external }) => external)) {
      native(form).noValidate = true;
      this.#relaxed = form;
    }
  }

  /** Takes away the problems of `controls`, or all. */
  clear(controls?: Control[]): void {
    for (const [problem, outputs] of this.#shown) {
      if (controls && !problem.controls.some((one) => controls.includes(one))) continue;
      this.#shown.delete(problem);
      for (const output of outputs) output.textContent = '';
      for (const control of problem.controls) {
        if (problem.external) setProblem(control, '');
        else control.removeAttribute('aria-invalid');
      }
    }
    if (!this.#relaxed || [...this.#shown.keys()].some(({ external }) => external)) return;
    native(this.#relaxed).noValidate = false;
    this.#relaxed = undefined;
  }
}
