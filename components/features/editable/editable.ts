import { bindingOf } from '../controls/binding.js';
import type { Kind } from '../controls/kinds/kind.js';

const BLOCK = /^(DIV|P|LI|H\d)$/;
const NEEDS_WHITE_SPACE = /\n|\s\s|^\s|\s$/;

/** The elements that no longer hold the text of their markup. */
const replaced = new WeakSet<Element>();

/** Unlike `innerText`, this ignores `text-transform`, and counts an empty line once. */
function linesIn(parent: Node, collapses: boolean): string {
  let text = '';
  for (const node of parent.childNodes) {
    if (node instanceof Text) {
      text += collapses ? node.data.replace(/[ \t\n]+/g, ' ') : node.data;
    } else if (node.nodeName === 'BR') {
      text += '\n';
    } else if (BLOCK.test(node.nodeName)) {
      text += `${/[^\n]$/.test(text) ? '\n' : ''}${linesIn(node, collapses).replace(/\n$/, '')}\n`;
    } else {
      text += linesIn(node, collapses);
    }
  }
  return text;
}

/** The plain text of an editable element, as it shows. */
function editedText(element: Element): string {
  const collapses = /^(normal|nowrap)$/.test(getComputedStyle(element).whiteSpace);
  // A last line break only keeps the last line open.
  const text = linesIn(element, collapses).replace(/\n$/, '');
  // Where white space collapses, browsers type a no-break space for each space that must show.
  return collapses ? text.replace(/^ | $/gm, '').replaceAll('\u00a0', ' ') : text;
}

/** How many characters stand before the caret, if that is in `element`. */
function caretIn(element: Element): number | undefined {
  const selection = getSelection();
  if (!element.matches(':focus') || !element.contains(selection!.focusNode)) return undefined;
  const before = new Range();
  before.setStart(element, 0);
  before.setEnd(selection!.focusNode!, selection!.focusOffset);
  return before.toString().length;
}

/** An element with `contenteditable`, as plain text. */
export const editable: Kind = {
  events: () => ['input'],
  raw: (element) => [element.textContent, element.querySelectorAll('*').length],
  read(element) {
    if (bindingOf(element)) replaced.add(element);
    const text = editedText(element);
    return element.hasAttribute('data-trim') ? text.trim() : text;
  },
  show(element, value) {
    if (value === undefined && !replaced.has(element)) return;
    replaced.add(element);
    const text = String(value ?? '');
    if (NEEDS_WHITE_SPACE.test(text)) element.style.whiteSpace = 'pre-wrap';
    const shown = text.endsWith('\n') ? `${text}\n` : text;
    if (!element.firstElementChild && element.textContent === shown) return;
    const caret = caretIn(element);
    element.textContent = shown;
    if (caret === undefined) return;
    getSelection()!.collapse(element.firstChild ?? element, Math.min(caret, text.length));
  },
  touched: () => false,
  prepare: (element) => element.addEventListener('beforeinput', keepPlain),
  caretIn,
};

/** A `beforeinput` listener that keeps formatting, which would not be stored, out of the element. */
function keepPlain(event: InputEvent): void {
  const pasted = event.inputType === 'insertFromPaste' && event.dataTransfer;
  if (pasted || event.inputType.startsWith('format')) event.preventDefault();
  // No other call inserts text as a step that the browser can undo.
  if (pasted) document.execCommand('insertText', false, pasted.getData('text/plain'));
}
