import { bindings } from './bindings/table.js';
import type { CompiledTemplate } from './content.js';
import { shorthandOf } from './holes.js';
import { WRAPPED } from './markers.js';
import { readContent } from './read-content.js';
import type { CompileContext } from './compile-context.js';

/** White space beside these never shows, so each row is better off without it. */
const BLOCK_LEVEL = /^(t[rdh]|tbody|li|option|div|p|section|article)$/;
const NO_TEXT_INSIDE = 'table,thead,tbody,tfoot,tr';

function isBlank(node: Node | null): node is Text {
  return node instanceof Text && /^[ \t\r\n]*$/.test(node.data);
}

function dropWhiteSpace(content: DocumentFragment): void {
  for (const parent of content.querySelectorAll(NO_TEXT_INSIDE)) {
    for (const node of [...parent.childNodes]) if (isBlank(node)) node.remove();
  }
  const { firstChild: first, lastChild: last } = content;
  const isBlock = (node: Node | null): boolean => BLOCK_LEVEL.test((node as Element)?.localName);
  if (isBlank(first) && isBlock(first.nextSibling)) first.remove();
  if (isBlank(last) && isBlock(last.previousSibling)) last.remove();
}

function routeTo(node: Node, root: Node): number[] {
  if (node === root) return [];
  const parent = node.parentNode!;
  return [...routeTo(parent, root), [...parent.childNodes].indexOf(node as ChildNode)];
}

function compile(
  template: HTMLTemplateElement,
  words: readonly string[],
  literal: boolean,
): CompiledTemplate {
  const content = template.content.cloneNode(true) as DocumentFragment;
  if (template.hasAttribute(WRAPPED)) content.replaceChildren(...content.firstChild!.childNodes);
  dropWhiteSpace(content);
  const reading: CompileContext = {
    sites: [],
    words,
    shorthand: shorthandOf(words),
    literal,
    planOf: compileTemplate,
  };
  readContent(content, reading, template);
  const root = content.childNodes.length > 1 ? content : (content.firstChild ?? new Text());
  const sites = reading.sites.map(({ node, bind }) => ({ route: routeTo(node, root), bind }));
  return { root, isFragment: root === content, sites };
}

const CACHE_SIZE = 200;
const plans = new Map<string, CompiledTemplate>();
let compiledWith: unknown;

/**
 * Compiles a template. Plans are kept by their markup, because a state element in a row brings its
 * own copy of the same template to every row.
 */
export function compileTemplate(
  template: Element,
  words: readonly string[],
  literal = false,
): CompiledTemplate {
  const id = [literal, words, template.outerHTML].join(' ');
  if (compiledWith !== bindings.value || plans.size >= CACHE_SIZE) plans.clear();
  compiledWith = bindings.value;
  if (!plans.has(id)) plans.set(id, compile(template as HTMLTemplateElement, words, literal));
  return plans.get(id)!;
}
