import type { Feature } from '../../plugin/types.js';
import { nodesIn, type Bind } from '../../template/content.js';
import type { HoleSyntax } from '../../template/holes.js';
import { openBlock, RENDERED } from '../../template/markers.js';
import { removeNode } from '../../template/native.js';
import { blocks } from '../../template/registry.js';

/** Puts a block in front of a template whose feature was defined after the template had been read. */
export function bindLateBlock(
  element: Element,
  attribute: string,
  label: string,
  syntax: HoleSyntax,
): Bind | undefined {
  const prepare = element instanceof HTMLTemplateElement && blocks.value[attribute];
  if (!prepare) return undefined;
  const bind = prepare(element, label, syntax);
  return (_, scope) => {
    const { start, end } = openBlock([element]);
    bind(end, scope);
    // This is called before the block's own content ends, and so can still find its nodes.
    scope.onDispose(() => [start, ...nodesIn(end), end].forEach(removeNode));
  };
}

/** Kinds of control and `prepare` count only for markup that is read after their feature is defined. */
export function warnIfTooLate({ name, controls = [], prepare }: Feature): void {
  const read = [
    ...(globalThis.document?.querySelectorAll(`[${RENDERED}], [${RENDERED}] [data-bind]`) ?? []),
  ];
  const isMissed = (element: Element): boolean =>
    !!prepare || controls.some((kind) => kind.matches(element));
  if (!read.some(isMissed)) return;
  const remedy = 'Import it before statekeep/elements, or load it with an earlier script tag.';
  console.warn(`The feature "${name}" has come after markup that it is meant for. ${remedy}`);
}
