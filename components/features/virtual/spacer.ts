import { randomId } from '../../../src/random-id.js';
import { SPACER } from '../../template/markers.js';
import { native } from '../../template/native.js';
import { dropReplacements, isTracked, noteReplacements } from '../../template/replacements.js';
import { zoomOf } from './zoom.js';

/**
 * Takes the room of rows that are not rendered. It is a `<template>`, which may stand in any list or
 * table, and which the page's rules for `li` or `tr` do not style.
 */
export class Spacer {
  height = 0;
  readonly #element = document.createElement('template');
  #marker: Comment | undefined;

  readonly #observer: IntersectionObserver;

  /** `onSeen` hears when it comes into sight. A move in the page can cause that with no scroll event. */
  constructor(onSeen: () => void) {
    this.#observer = new IntersectionObserver((entries) => {
      if (this.height && entries.at(-1)!.isIntersecting) onSeen();
    });
    this.#observer.observe(this.#element);
    this.#element.setAttribute(SPACER, '');
    // A morph would take a template with no id for that of the rows.
    this.#element.id = `sk-${randomId()}`;
  }

  /** Puts it beside one of the comments that enclose the rows, unless it is there. */
  attach(marker: Comment, side: 'before' | 'after'): void {
    const element = this.#element;
    const neighbour = side === 'before' ? marker.previousElementSibling : marker.nextElementSibling;
    if (neighbour === element) return;
    // A copy of a rendered list comes with its spacers. One that is tracked belongs to the next list.
    if (neighbour && native(neighbour).hasAttribute(SPACER) && !isTracked(neighbour))
      neighbour.remove();
    dropReplacements(marker);
    marker[side](element);
    // So it goes wherever its comment goes.
    noteReplacements(
      (this.#marker = marker),
      side === 'before' ? [element, marker] : [marker, element],
    );
    const parent = marker.parentElement;
    const isRow = !!parent && getComputedStyle(parent).display.startsWith('table');
    Object.assign(element.style, {
      display: isRow ? 'table-row' : 'block',
      height: `${this.height}px`,
      flex: 'none',
      gridColumn: '1 / -1',
      margin: '0',
      padding: '0',
      border: '0',
    });
  }

  setHeight(height: number): void {
    height = Math.max(0, height);
    if (Math.abs(height - this.height) < 0.01) return;
    this.height = height;
    this.#element.style.height = `${height}px`;
  }

  /** Whether it is laid out, which it is not inside something that is hidden or scaled to nothing. */
  get isShown(): boolean {
    // The content of a closed <details> has boxes, and yet cannot be scrolled to.
    const element = this.#element;
    return (element.checkVisibility?.() ?? element.getClientRects().length > 0) && this.zoom > 0;
  }

  get zoom(): number {
    return zoomOf(this.#element);
  }

  /** Where it starts in the window's coordinates. `sign` is that of the list's `Origin`. */
  top(sign: number): number {
    const { top, bottom } = this.#element.getBoundingClientRect();
    return sign > 0 ? top : -bottom;
  }

  /** A scroller that snaps would stop at the last rendered row, unless it can also rest on a spacer. */
  setSnapping(align: string): void {
    this.#element.style.scrollSnapAlign = this.height && align !== 'none' ? align : '';
  }

  remove(): void {
    this.#observer.disconnect();
    if (this.#marker) dropReplacements(this.#marker);
  }
}
