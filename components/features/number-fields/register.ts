import '../controls/register.js';
import { languageChanges } from '../../template/language.js';
import { native } from '../../template/native.js';
import { bindingOf } from '../controls/binding.js';
import { numberFields } from '../controls/slots.js';
import { readNumber, showNumber } from './number.js';

/** Shows the numbers in `root` in its new language. Text that could not be read stays. */
function showAgain(root: ParentNode): void {
  for (const element of [root, ...native(root).querySelectorAll('*')]) {
    if (!(element instanceof Element)) continue;
    const dom = native(element);
    if (dom.matches('[data-type=number i]:not([aria-invalid])')) bindingOf(element)?.redraw();
    if (dom.shadowRoot) showAgain(dom.shadowRoot);
  }
}

languageChanges.get({
  links: undefined,
  waiting: false,
  wake: () => languageChanges.value.forEach(({ target }) => showAgain(target as Element)),
});
numberFields.fill({ read: readNumber, show: showNumber });
