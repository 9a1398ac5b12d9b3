import type { Syntax } from '../../expression/syntax.js';

/** Where in a handler's syntax it may have to wait: at `await`, and at a call whose result is tested. */
export interface Waits {
  readonly testedCalls: Set<Syntax>;
  /** Those places, and all nodes around them. */
  readonly nodes: Set<Syntax>;
}

export function isLogical(node: Syntax): node is Syntax & { type: 'binary' } {
  return node.type === 'binary' && /^(&&|\|\||\?\?)$/.test(node.operator);
}

function isSyntax(part: unknown): part is Syntax {
  return typeof (part as Partial<Syntax> | undefined)?.type === 'string';
}

/** A copy of `node`, with what `change` gives for each of the nodes directly inside it. */
export function mapChildren(node: Syntax, change: (child: Syntax) => Syntax): Syntax {
  const mapFields = (holder: object): unknown =>
    Array.isArray(holder)
      ? holder.map(mapPart)
      : Object.fromEntries(Object.entries(holder).map(([name, part]) => [name, mapPart(part)]));
  const mapPart = (part: unknown): unknown => {
    if (isSyntax(part)) return change(part);
    return part && typeof part === 'object' ? mapFields(part) : part;
  };
  return node.type === 'literal' ? node : (mapFields(node) as Syntax);
}

/** Whether the value of `child` is tested for truth, given whether that of `node` is. */
function testsChild(node: Syntax, child: Syntax, isTested: boolean): boolean {
  if (node.type === 'condition') return child === node.test || isTested;
  if (node.type === 'unary') return node.operator === '!';
  if (node.type === 'statements') return isTested && child === node.statements.at(-1);
  return isLogical(node) && (child === node.left ? node.operator !== '??' : isTested);
}

export function findWaits(syntax: Syntax): Waits {
  const waits: Waits = { testedCalls: new Set(), nodes: new Set() };
  const visit = (node: Syntax, isTested: boolean): void => {
    // An arrow function is called by something that needs its answer at once.
    if (node.type === 'arrow') return;
    if (isTested && (node.type === 'function' || node.type === 'await'))
      waits.testedCalls.add(node);
    if (node.type === 'await' || waits.testedCalls.has(node)) waits.nodes.add(node);
    mapChildren(node, (child) => {
      visit(child, testsChild(node, child, isTested));
      if (waits.nodes.has(child)) waits.nodes.add(node);
      return child;
    });
  };
  visit(syntax, false);
  return waits;
}
