import { WRAPPED } from './markers.js';

/**
 * Gives a template that has its markup in `content`. In an `<svg>` the parser makes an ordinary
 * element of `<template>`, and JSX appends the children to the template itself.
 */
export function asTemplate(element: Element): HTMLTemplateElement {
  if (element instanceof HTMLTemplateElement) {
    element.content.append(...element.childNodes);
    return element;
  }
  const template = document.createElement('template');
  for (const { name, value } of element.attributes) template.setAttribute(name, value);
  let parent: ParentNode = template.content;
  if (!element.hasAttribute(WRAPPED)) {
    // Without the wrapper, the content would come back from `outerHTML` as HTML elements.
    const name = element instanceof SVGElement ? 'svg' : 'math';
    parent = parent.appendChild(document.createElementNS(element.namespaceURI, name));
    template.setAttribute(WRAPPED, '');
  }
  parent.append(...element.childNodes);
  element.replaceWith(template);
  return template;
}
