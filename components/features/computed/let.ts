import type { Segments } from '../../../src/path/segments.js';
import { compileExpression, type Expression } from '../../expression/index.js';
import { NAME } from '../../expression/tokens.js';
import { HOST, SCOPE, type Reader, type SharedScope } from '../../interop.js';
import { afterRender } from '../../reactivity/queue.js';
import type { Signal } from '../../reactivity/signal.js';
import { isStateElement, type TemplatePart } from '../../template/compile-context.js';
import { Computation } from '../../template/computation.js';
import { ComputedScope } from '../../template/computed-scope.js';
import type { Bind } from '../../template/content.js';
import { labelFor, reportOnce, templateError } from '../../template/errors.js';
import { LET_PREFIX, type Let } from '../../template/let.js';
import { native } from '../../template/native.js';
import type { Scope, Scoped } from '../../template/scope.js';

const IS_NAME = new RegExp(`^${NAME}$`, 'u');

function readLet(element: Element, { name: attribute, value }: Attr): Let {
  const label = labelFor(element, attribute, value);
  const name = attribute
    .slice(LET_PREFIX.length)
    .replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
  try {
    if (!IS_NAME.test(name)) throw templateError(`"${name}" is no name. Start with a letter.`);
    return { name, text: value, label, expression: compileExpression(value) };
  } catch (error) {
    return { name, text: value, label, error };
  }
}

/** The computed values of an element, in the order in which they are written. */
export function parseLets(element: Element): Let[] {
  return [...native(element).attributes]
    .filter(({ name }) => name.startsWith(LET_PREFIX))
    .map((attribute) => readLet(element, attribute));
}

/** Evaluates a computed value in the scope around it, where its own name means something else. */
class LetComputation extends Computation {
  readonly label: string;
  readonly #expression: Expression | undefined;
  readonly #target: LetScope;

  constructor(scope: Scope, { label, expression }: Let, target: LetScope) {
    super(scope);
    this.label = label;
    this.#expression = expression;
    this.#target = target;
  }

  /** A value that nothing reads waits for its next reader. */
  override run(): void {
    if (this.#target.readers) super.run();
  }

  protected update(): void {
    this.#target.take(this.#expression && this.attempt(this.#expression.evaluate));
  }
}

/** The scope in which one computed value has its name. */
class LetScope extends ComputedScope {
  readonly #computation: LetComputation;
  #wasWaiting = false;

  constructor(parent: Scope, definition: Let) {
    super(parent, [definition.name]);
    this.#computation = new LetComputation(parent, definition, this);
    // Bindings in a row take their language from its block, and their handlers listen lazily.
    if ('block' in parent) Object.assign(this, { block: parent.block });
    if (definition.error) reportOnce(parent, definition.error, definition.label);
  }

  take(value: unknown): void {
    const { waiting } = this.#computation;
    this.set(value);
    if (this.#wasWaiting && !waiting) this.wakeWaiting();
    this.#wasWaiting = waiting;
  }

  refresh(): void {
    this.#computation.refresh();
  }

  override readOwn(path: Segments, reader: Reader | undefined, compared?: unknown): unknown {
    if (reader) this.#computation.compute();
    else this.refresh();
    if (reader) reader.waiting ||= this.#wasWaiting;
    return this.read(path, reader, compared);
  }
}

/** Lets the bindings on a state element read its computed values, which live inside it. */
class OwnLetsScope extends ComputedScope {
  readonly #element: Element & { [HOST]?: Signal<SharedScope | undefined> };

  constructor(parent: Scope, lets: readonly Let[], element: Element) {
    super(
      parent,
      lets.map(({ name }) => name),
    );
    this.#element = element;
  }

  override readOwn(path: Segments, reader: Reader | undefined, compared?: unknown): unknown {
    const inside = this.#element[HOST]?.get(reader);
    if (inside) return inside.find(path[0])?.readOwn(path, reader, compared);
    if (!reader) return undefined;
    reader.waiting = true;
    // WebKit upgrades an element in a row only when the row is put into the page.
    if (!this.#element[HOST]) afterRender(() => this.#element[HOST] && reader.wake());
    return undefined;
  }
}

/** `scope`, with the names of `lets`. Each of them sees those before it. */
export function openLets(scope: Scope, lets: readonly Let[]): Scope {
  return lets.reduce((outer, definition) => new LetScope(outer, definition), scope);
}

/** Makes all of `parts` bind in one scope, which `open` makes from the one that they are given. */
export function bindTogether<Part extends { readonly bind: Bind<Node> }>(
  parts: readonly Part[],
  open: (scope: Scope, node: Node) => Scope,
  opened = new WeakMap<Scope, Scope>(),
): Part[] {
  return parts.map((part) => ({
    ...part,
    bind(node: Node, scope: Scope): void {
      if (!opened.has(scope)) opened.set(scope, open(scope, node));
      part.bind(node, opened.get(scope)!);
    },
  }));
}

/** The markup of each element's computed values, and the scopes that have been opened for them. */
const groups = new WeakMap<Element, { source: string; opened: WeakMap<Scope, Scope> }>();

/** Puts the parts that `read` adds for `element` under that element's computed values. */
export function readUnder(element: Element, parts: TemplatePart[], read: () => void): void {
  const lets = native(element).hasAttribute('data-ignore') ? [] : parseLets(element);
  // After a morph, the same values keep their scope, and so the bindings in it go on running.
  const source = lets.map(({ name, text }) => [name, text]).join();
  if (groups.has(element) && groups.get(element)!.source !== source) {
    groups.delete(element);
    delete (element as Scoped)[SCOPE];
  }
  if (!lets.length) return read();
  if (!groups.has(element)) groups.set(element, { source, opened: new WeakMap() });
  const from = parts.length;
  // This part comes first, so that the scope is opened on the element itself.
  parts.push({ node: element, bind() {} });
  read();
  const isHost = isStateElement(element);
  const open = (scope: Scope, node: Node): Scope =>
    isHost
      ? new OwnLetsScope(scope, lets, node as Element)
      : ((node as Scoped)[SCOPE] = openLets(scope, lets));
  bindTogether(parts.splice(from), open, groups.get(element)!.opened).forEach((part) =>
    parts.push(part),
  );
}
