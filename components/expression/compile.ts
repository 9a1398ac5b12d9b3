import { parsePath } from '../../src/path/parse.js';
import type { Id, Path, Segment, Segments } from '../../src/path/segments.js';
import type { Context } from './context.js';
import { callMethod, readMembers, memberOf } from './members.js';
import { BINARY, UNARY } from './operators.js';
import type { Item, Member, Reference, Syntax } from './syntax.js';

/** `locals` holds the arguments of the arrow functions that are running, outermost first. */
export type Evaluate<T = unknown> = (context: Context, locals?: unknown[]) => T;

/** A path that an expression mentions, as far as it is known before it runs. */
export interface Mention {
  path: Segments;
  /** `'='` where it is only assigned to, or the function whose first argument it is. */
  by?: string;
}

/** What is known while one part of an expression is compiled. */
export interface Setting {
  /** The names of `locals`. */
  parameters: string[];
  mentions: Mention[];
}

function isState(node: Syntax | undefined, { parameters }: Setting): node is Reference {
  return node?.type === 'reference' && !parameters.includes(node.name);
}

function segmentOf({ value: node, field }: Member, setting: Setting): Evaluate<Segment> {
  const value = compile(node, setting);
  // A computed number is a name, so that writing to `byId[n]` never makes a list.
  if (!field) return (context, locals) => String(value(context, locals));
  // As in a path, the word in `[slug=home]` is text where no state has that name.
  const word = node.type === 'reference' && !node.members.length ? node.name : undefined;
  return (context, locals) => ({ [field]: (value(context, locals) ?? word) as Id });
}

/** Compiles a reference to its path. One that has no computed member is built only once. */
export function compilePath(node: Reference, setting: Setting, by?: string): Evaluate<Segments> {
  const path: [string, ...Segment[]] = [node.name];
  for (const { value: member, field } of node.members) {
    if (member.type !== 'literal') break;
    const { value } = member;
    if (field) path.push({ [field]: value as Id });
    else path.push(Number.isInteger(value) ? (value as number) : String(value));
  }
  if (isState(node, setting)) setting.mentions.push({ path, by });
  const rest = node.members.slice(path.length - 1).map((member) => segmentOf(member, setting));
  if (!rest.length) return () => path;
  return (context, locals) => [...path, ...rest.map((segment) => segment(context, locals))];
}

function compileReference(node: Reference, setting: Setting, by?: string): Evaluate {
  const path = compilePath(node, setting, by);
  const local = setting.parameters.lastIndexOf(node.name);
  if (local >= 0) return (context, locals) => readMembers(locals![local], path(context, locals));
  return (context, locals) => context.read(path(context, locals));
}

function compileItems(items: Item[], setting: Setting): Evaluate<unknown[]> {
  const values = items.map((item) => compile(item.value, setting));
  return (context, locals) =>
    values.flatMap((evaluate, i) => {
      const value = evaluate(context, locals);
      return items[i]!.spread ? [...((value ?? []) as unknown[])] : [value];
    });
}

function compileObject(items: Item[], setting: Setting): Evaluate {
  const entries = items.map(({ name, value }): Evaluate<[string, unknown][]> => {
    const nameOf = name && compile(name, setting);
    const valueOf = compile(value, setting);
    if (!nameOf) return (context, locals) => Object.entries(valueOf(context, locals) ?? {});
    return (context, locals) => [[String(nameOf(context, locals)), valueOf(context, locals)]];
  });
  return (context, locals) =>
    Object.fromEntries(entries.flatMap((entry) => entry(context, locals)));
}

/** Asks the context for `path === other`, so that `row.id === selected` wakes only two rows. */
function compileEquality(
  { operator, left, right }: Binary,
  setting: Setting,
): Evaluate | undefined {
  const isFixed = (node: Syntax): node is Reference =>
    isState(node, setting) && node.members.every(({ value }) => value.type === 'literal');
  // In a callback the other side differs from item to item, and nothing would be gained.
  if (!/^[=!]==$/.test(operator) || setting.parameters.length) return undefined;
  const versus = (node: Syntax, other: Syntax): Evaluate | undefined => {
    // A chain of comparisons is left to the loop below.
    if (!isFixed(node) || /=/.test((other as Binary).operator ?? '')) return undefined;
    const path = compilePath(node, setting);
    const value = compile(other, setting);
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
type Step = (left: unknown, context: Context, locals?: unknown[]) => unknown;

function compileStep({ operator, right: node }: Binary, setting: Setting): Step {
  const right = compile(node, setting);
  const operation = BINARY[operator];
  if (operation) return (left, context, locals) => operation(left, right(context, locals));
  if (operator === '&&') return (left, context, locals) => left && right(context, locals);
  if (operator === '||') return (left, context, locals) => left || right(context, locals);
  return (left, context, locals) => left ?? right(context, locals);
}

/** `a + b + c + …` nests to the left without limit, so it is walked and run as a loop. */
function compileBinary(node: Syntax, setting: Setting): Evaluate {
  const steps: Step[] = [];
  let first: Evaluate | undefined;
  for (; node.type === 'binary' && !(first = compileEquality(node, setting)); node = node.left) {
    steps.unshift(compileStep(node, setting));
  }
  const head = first ?? compile(node, setting);
  if (!steps.length) return head;
  return (context, locals) => {
    let value = head(context, locals);
    for (const step of steps) value = step(value, context, locals);
    return value;
  };
}

/** Only when it runs is it known whether a function wants its first argument as a path. */
function compileFunction(name: string, items: Item[], setting: Setting): Evaluate {
  const first = items[0]?.value;
  const path = !items[0]?.spread && isState(first, setting) && compilePath(first, setting, name);
  const others = compileItems(path ? items.slice(1) : items, setting);
  return (context, locals) => {
    const callee = context.callee(name);
    const head = path ? [path(context, locals)] : [];
    const args = [
      ...(callee.takesPath ? head : head.map((own) => context.read(own))),
      ...others(context, locals),
    ];
    if (callee.takesPath && !path && args.length) args[0] = parsePath(args[0] as Path);
    return callee.call(args, context);
  };
}

function compileAssignment(node: Syntax & { type: 'assign' }, setting: Setting): Evaluate {
  const { operator, step } = node;
  const target = compilePath(node.target, setting, operator ? undefined : '=');
  const right = compile(node.value, setting);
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
export function compile(node: Syntax, setting: Setting): Evaluate {
  const part = (inner: Syntax): Evaluate => compile(inner, setting);
  switch (node.type) {
    case 'literal':
      return () => node.value;
    case 'reference':
      return compileReference(node, setting);
    case 'list':
      return compileItems(node.items, setting);
    case 'object':
      return compileObject(node.items, setting);
    case 'binary':
      return compileBinary(node, setting);
    case 'function':
      return compileFunction(node.name, node.items, setting);
    case 'assign':
      return compileAssignment(node, setting);
    case 'member': {
      const object = part(node.object);
      const segment = segmentOf(node.member, setting);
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
      const parameters = [...setting.parameters, ...node.parameters];
      const body = compile(node.body, { ...setting, parameters });
      return (context, locals = []) =>
        (...args: unknown[]) => {
          args.length = node.parameters.length;
          return body(context, [...locals, ...args]);
        };
    }
    case 'method': {
      const [object, name] = [part(node.object), part(node.name)];
      const args = compileItems(node.items, setting);
      return (context, locals) =>
        callMethod(object(context, locals), String(name(context, locals)), args(context, locals));
    }
    case 'call': {
      const callee = part(node.callee) as Evaluate<((...args: unknown[]) => unknown) | undefined>;
      const args = compileItems(node.items, setting);
      return (context, locals) => callee(context, locals)?.(...args(context, locals));
    }
    case 'statements': {
      const statements = node.statements.map(part);
      return (context) => statements.forEach((statement) => statement(context));
    }
  }
}
