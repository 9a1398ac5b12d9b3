/** The blocks that the `<slot>` elements of an included template become. */
const SLOT = 'data-template-slot';

/** Also replaces the slots in conditions and lists. */
function replaceSlots(root: ParentNode): void {
  for (const { content } of root.querySelectorAll('template')) if (content) replaceSlots(content);
  // From the inside out, as a slot's own content may have further slots.
  for (const slot of [...root.querySelectorAll('slot')].reverse()) {
    const block = document.createElement('template');
    block.setAttribute(SLOT, slot.getAttribute('name') ?? '');
    block.content.append(...slot.childNodes);
    slot.replaceWith(block);
  }
}

/** A copy of `template` in which each `<slot>` is a block. */
export function withSlotBlocks(template: HTMLTemplateElement): HTMLTemplateElement {
  const copy = template.cloneNode(true) as HTMLTemplateElement;
  replaceSlots(copy.content);
  return copy;
}

function isBlank(node: Node): boolean {
  return node instanceof Comment || (node instanceof Text && !node.data.trim());
}

/** What an include gives each slot, by the slot's name. */
export function fillsOf({ content }: HTMLTemplateElement): Map<string, HTMLTemplateElement> {
  const fills = new Map<string, HTMLTemplateElement>();
  for (const node of [...content.cloneNode(true).childNodes]) {
    const name =
      (node instanceof Element && Element.prototype.getAttribute.call(node, 'slot')) || '';
    // The name has done its work, and must not pick a slot of a custom element around the node.
    if (name) Element.prototype.removeAttribute.call(node, 'slot');
    if (!fills.has(name)) fills.set(name, document.createElement('template'));
    fills.get(name)!.content.append(node);
  }
  if ([...(fills.get('')?.content.childNodes ?? [])].every(isBlank)) fills.delete('');
  return fills;
}
