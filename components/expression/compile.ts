import { parsePath } from '../../src/path/parse.js';
import type { Id, Path, Segment, Segments } from '../../src/path/segments.js';
import type { ExpressionContext } from './context.js';
import { callMethod, memberOf, memberReader, readMembers } from './members.js';
import { BINARY, UNARY } from './operators.js';
import type { ItemSyntax, MemberSyntax, Reference, Syntax } from './syntax.js';

/** `locals` holds the arguments of the arrow functions that are running, outermost first. */
export type Evaluate<T = unknown> = (context: ExpressionContext, locals?: unknown[]) => T;

/** A path that an expression mentions, as far as it is known before it runs. */
export interface Mention {
  path: Segments;
  /** `'='` where it is only assigned to, or the function whose first argument it is. */
  by?: string;
}

/** What is known while one part of an expression is compiled. */
export interface CompileState {
  /** The names of `locals`. */
  parameters: string[];
  mentions: Mention[];
}

function isState(node: Syntax | undefined, { parameters }: CompileState): node is Reference {
  return node?.type === 'reference' && !parameters.includes(node.name);
}

function segmentOf({ value: node, field }: MemberSyntax, state: CompileState): Evaluate<Segment> {
  const value = compile(node, state);
  // A computed number is a name, so that writing to `byId[n]` never makes a list.
  if (!field) return (context, locals) => String(value(context, locals));
  // As in a path, the word in `[slug=home]` is text where no state has that name.
  const word = node.type === 'reference' && !node.members.length ? node.name : undefined;
  return (context, locals) => ({ [field]: (value(context, locals) ?? word) as Id });
}

/** Compiles a reference to its path. One that has no computed member is built only once. */
export function compilePath(node: Reference, state: CompileState, by?: string): Evaluate<Segments> {
  const path: [string, ...Segment[]] = [node.name];
  for (const { value: member, field } of node.members) {
    if (member.type !== 'literal') break;
    const { value } = member;
    if (field) path.push({ [field]: value as Id });
    else path.push(Number.isInteger(value) ? (value as number) : String(value));
  }
  if (isState(node, state)) state.mentions.push({ path, by });
  const rest = node.members.slice(path.length - 1).map((member) => segmentOf(member, state));
  if (!rest.length) return () => path;
  return (context, locals) => [...path, ...rest.map((segment) => segment(context, locals))];
}

function isFixed(node: Reference): boolean {
  return node.members.every(({ value }) => value.type === 'literal');
}

/** Reads the state at `path`, which is what `compilePath` gave for `node`. */
function readState(node: Reference, path: Evaluate<Segments>): Evaluate {
  if (!isFixed(node)) return (context, locals) => context.read(path(context, locals));
  const segments = path(undefined as never);
  return (context) => context.read(segments);
}

function compileReference(node: Reference, state: CompileState): Evaluate {
  const path = compilePath(node, state);
  const local = state.parameters.lastIndexOf(node.name);
  if (local < 0) return readState(node, path);
  return (context, locals) => readMembers(locals![local], path(context, locals));
}

/** The path of `node`, if it only reads named members of `name`, as in `x => x.amount`. */
function fixedPathOf(node: Syntax, name: string): Segments | undefined {
  if (node.type !== 'reference' || node.name !== name || !isFixed(node)) return undefined;
  return compilePath(node, { parameters: [name], mentions: [] })(undefined as never);
}

/** Makes the list of `items`, given the compiled value of each. */
function listOf(items: ItemSyntax[], values: Evaluate[]): Evaluate<unknown[]> {
  if (items.some((item) => item.spread)) {
    return (context, locals) =>
      values.flatMap((evaluate, i) => {
        const value = evaluate(context, locals);
        return items[i]!.spread ? [...((value ?? []) as unknown[])] : [value];
      });
  }
  // A filter builds the arguments of a call once for each item, and a literal is the quickest way.
  const [first, second] = values as [Evaluate, Evaluate];
  if (values.length === 1) return (context, locals) => [first(context, locals)];
  if (values.length === 2)
    return (context, locals) => [first(context, locals), second(context, locals)];
  return (context, locals) => values.map((evaluate) => evaluate(context, locals));
}

function compileItems(items: ItemSyntax[], state: CompileState): Evaluate<unknown[]> {
  return listOf(
    items,
    items.map((item) => compile(item.value, state)),
  );
}

function compileObject(items: ItemSyntax[], state: CompileState): Evaluate {
  const entries = items.map(({ name, value }): Evaluate<[string, unknown][]> => {
    const nameOf = name && compile(name, state);
    const valueOf = compile(value, state);
    if (!nameOf) return (context, locals) => Object.entries(valueOf(context, locals) ?? {});
    return (context, locals) => [[String(nameOf(context, locals)), valueOf(context, locals)]];
  });
  return (context, locals) =>
    Object.fromEntries(entries.flatMap((entry) => entry(context, locals)));
}

/** Asks the context for `path === other`, so that `row.id === selected` wakes only two rows. */
function compileEquality(
  { operator, left, right }: Binary,
  state: CompileState,
): Evaluate | undefined {
  // In a callback the other side differs from item to item, and nothing would be gained.
  if (!/^[=!]==$/.test(operator) || state.parameters.length) return undefined;
  const versus = (node: Syntax, other: Syntax): Evaluate | undefined => {
    // A chain of comparisons is left to the loop in `compileBinary`.
    if (!isState(node, state) || !isFixed(node) || /=/.test((other as Binary).operator ?? ''))
      return undefined;
    const path = compilePath(node, state);
    const value = compile(other, state);
    const wanted = operator === '===';
    return (context) => context.equals(path(context), value(context)) === wanted;
  };
  const byRight = versus(right, left);
  const byLeft = versus(left, right);
  if (!byRight || !byLeft) return byRight ?? byLeft;
  const { name } = right as Reference;
  return (context) => (context.isPerRow(name) ? byLeft : byRight)(context);
}

type Binary = Syntax & { type: 'binary' };

/** Takes the value of the left side, and gives that of the operation. */
type ChainLink = (left: unknown, context: ExpressionContext, locals?: unknown[]) => unknown;

function compileLink({ operator, right: node }: Binary, state: CompileState): ChainLink {
  const right = compile(node, state);
  const operation = BINARY[operator];
  if (operation) return (left, context, locals) => operation(left, right(context, locals));
  if (operator === '&&') return (left, context, locals) => left && right(context, locals);
  if (operator === '||') return (left, context, locals) => left || right(context, locals);
  return (left, context, locals) => left ?? right(context, locals);
}

/** `a + b + c + …` nests to the left without limit, so it is walked and run as a loop. */
function compileBinary(node: Syntax, state: CompileState): Evaluate {
  const links: ChainLink[] = [];
  let first: Evaluate | undefined;
  for (; node.type === 'binary' && !(first = compileEquality(node, state)); node = node.left) {
    links.unshift(compileLink(node, state));
  }
  const head = first ?? compile(node, state);
  if (!links.length) return head;
  return (context, locals) => {
    let value = head(context, locals);
    for (const link of links) value = link(value, context, locals);
    return value;
  };
}

/** Functions may be defined late, so the first argument is compiled as a path and read if need be. */
function compileFunction(name: string, items: ItemSyntax[], state: CompileState): Evaluate {
  const first = items[0]?.value;
  const path = !items[0]?.spread && isState(first, state) && compilePath(first, state, name);
  const values = items.map((item, i) =>
    path && !i ? readState(first, path) : compile(item.value, state),
  );
  const plainArgs = listOf(items, values);
  const argsWithPath = path && listOf(items, values.with(0, path));
  return (context, locals) => {
    const callee = context.callee(name);
    if (callee.takesPath && argsWithPath)
      return callee.call(argsWithPath(context, locals), context);
    const args = plainArgs(context, locals);
    if (callee.takesPath && args.length) args[0] = parsePath(args[0] as Path);
    return callee.call(args, context);
  };
}

function compileAssignment(node: Syntax & { type: 'assign' }, state: CompileState): Evaluate {
  const { operator, step } = node;
  const target = compilePath(node.target, state, operator ? undefined : '=');
  const right = compile(node.value, state);
  return (context, locals) => {
    const path = target(context, locals);
    const value = right(context, locals);
    if (!operator) {
      context.assign!(path, value);
      return value;
    }
    const start = (old: unknown): unknown =>
      step ? Number(old ?? 0) : (old ?? (typeof value === 'string' ? '' : 0));
    const change = (old: unknown): unknown => BINARY[operator]!(start(old), value);
    const before = context.read(path);
    context.change!(path, change);
    return step === 'post' ? start(before) : change(before);
  };
}

/** Turns syntax into a closure. */
export function compile(node: Syntax, state: CompileState): Evaluate {
  const part = (inner: Syntax): Evaluate => compile(inner, state);
  switch (node.type) {
    case 'literal':
      return () => node.value;
    case 'reference':
      return compileReference(node, state);
    case 'list':
      return compileItems(node.items, state);
    case 'object':
      return compileObject(node.items, state);
    case 'binary':
      return compileBinary(node, state);
    case 'function':
      return compileFunction(node.name, node.items, state);
    // A handler that waits is run piece by piece, so this only collects what the call mentions.
    case 'await':
      return part(node.call);
    case 'assign':
      return compileAssignment(node, state);
    case 'member': {
      const object = part(node.object);
      const segment = segmentOf(node.member, state);
      return (context, locals) => memberOf(object(context, locals), segment(context, locals));
    }
    case 'unary': {
      const operand = part(node.operand);
      return (context, locals) => UNARY[node.operator]!(operand(context, locals));
    }
    case 'condition': {
      const [test, yes, no] = [part(node.test), part(node.yes), part(node.no)];
      return (context, locals) => (test(context, locals) ? yes : no)(context, locals);
    }
    case 'arrow': {
      const parameters = [...state.parameters, ...node.parameters];
      const body = compile(node.body, { ...state, parameters });
      // The usual callback runs once for each item of a long list, so it builds no list but one.
      if (parameters.length === 1 && node.parameters.length) {
        const path = fixedPathOf(node.body, parameters[0]!);
        if (path) return () => memberReader(path);
        return (context) => (item: unknown) => body(context, [item]);
      }
      return (context, locals = []) =>
        (...args: unknown[]) => {
          args.length = node.parameters.length;
          return body(context, [...locals, ...args]);
        };
    }
    case 'method': {
      const [object, name] = [part(node.object), part(node.name)];
      const args = compileItems(node.items, state);
      const owner = node.object.type === 'reference' ? node.object.name : undefined;
      return (context, locals) =>
        callMethod(
          object(context, locals),
          String(name(context, locals)),
          args(context, locals),
          owner,
        );
    }
    case 'call': {
      const callee = part(node.callee) as Evaluate<((...args: unknown[]) => unknown) | undefined>;
      const args = compileItems(node.items, state);
      return (context, locals) => callee(context, locals)?.(...args(context, locals));
    }
    case 'statements': {
      const statements = node.statements.map(part);
      return (context, locals) => statements.map((statement) => statement(context, locals)).at(-1);
    }
  }
}
