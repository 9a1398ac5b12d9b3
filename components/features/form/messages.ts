import { formatPath } from '../../../src/path/format.js';
import { isDisabled, setProblem, type Control } from '../controls/control.js';
import { isHidden, parseName } from './field.js';
import { belongsTo } from './find.js';

/** Something that is wrong with a form. */
export interface Problem {
  /** The path that it is about, as text; `''` for the form as a whole. */
  key: string;
  message: string;
  controls: Control[];
  /** It comes from the schema, so the controls do not know of it by themselves. */
  foreign?: boolean;
}

function keyOfSlot(slot: Element): string | undefined {
  const name = slot.getAttribute('data-error-for');
  try {
    return name ? formatPath(parseName(name)) : '';
  } catch {
    return undefined;
  }
}

/** Lets a screen reader read the message when its control gets the focus. */
function describe(control: Control, slot: Element): void {
  slot.id ||= `state-error-${Math.random().toString(36).slice(2)}`;
  const ids: string[] = control.getAttribute('aria-describedby')?.match(/\S+/g) ?? [];
  if (!ids.includes(slot.id)) control.setAttribute('aria-describedby', [...ids, slot.id].join(' '));
}

/** Shows the problems of one form on its controls and in its `[data-error-for]` elements. */
export class Messages {
  readonly #host: Element;
  /** Each problem on show, and the elements that hold its text. */
  readonly #shown = new Map<Problem, Element[]>();
  /** The form whose own validation is switched off for now. */
  #relaxed: HTMLFormElement | undefined;

  constructor(host: Element) {
    this.#host = host;
  }

  #slotsFor({ key, controls }: Problem): Element[] {
    const host = this.#host;
    // The message of a control that is tied from outside stands outside too.
    const root = controls.every((one) => host.contains(one)) ? host : host.getRootNode();
    return [...(root as ParentNode).querySelectorAll('[data-error-for]')].filter(
      (slot) => keyOfSlot(slot) === key && (belongsTo(host, slot) || !slot.closest(host.localName)),
    );
  }

  /** Shows `problem`, and says whether any element holds its text. */
  show(problem: Problem): boolean {
    const slots = this.#slotsFor(problem);
    for (const [earlier] of this.#shown) {
      if (earlier.key !== problem.key) continue;
      // The first of a schema's issues for a field is the one that stays.
      if (earlier.foreign) return slots.length > 0;
      if (earlier.controls[0] === problem.controls[0]) this.#shown.delete(earlier);
    }
    this.#shown.set(problem, slots);
    for (const slot of slots) slot.textContent = problem.message;
    for (const control of problem.controls) {
      if (problem.foreign) setProblem(control, problem.message);
      else control.setAttribute('aria-invalid', 'true');
      for (const slot of slots) describe(control, slot);
    }
    return slots.length > 0;
  }

  /** Shows what stopped a submit, and takes the user to the first control that is concerned. */
  refuse(form: HTMLFormElement, problems: Problem[], inOrder: Control[]): void {
    const silent = problems.filter((problem) => !this.show(problem));
    const first = inOrder.find(
      (control) =>
        !isHidden(control) &&
        !isDisabled(control) &&
        problems.some(({ controls }) => controls.includes(control)),
    );
    first?.focus();
    // With nowhere to put the text, the browser's own bubble says it.
    if (silent.some(({ controls }) => controls.includes(first!))) first?.reportValidity?.();
    // An issue may be mended in another field. It must not keep the schema from being asked again.
    if (!form.noValidate && problems.some(({ foreign }) => foreign)) {
      form.noValidate = true;
      this.#relaxed = form;
    }
  }

  /** Takes away the problems of `controls`, or all. */
  clear(controls?: Control[]): void {
    for (const [problem, slots] of this.#shown) {
      if (controls && !problem.controls.some((one) => controls.includes(one))) continue;
      this.#shown.delete(problem);
      for (const slot of slots) slot.textContent = '';
      for (const control of problem.controls) {
        if (problem.foreign) setProblem(control, '');
        else control.removeAttribute('aria-invalid');
      }
    }
    if (!this.#relaxed || [...this.#shown.keys()].some(({ foreign }) => foreign)) return;
    this.#relaxed.noValidate = false;
    this.#relaxed = undefined;
  }
}
