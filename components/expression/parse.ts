import { precedenceOf, UNARY } from './operators.js';
import type { ItemSyntax, MemberSyntax, Syntax } from './syntax.js';
import { NAME, Tokens, tooLarge } from './tokens.js';

const MAX_LEVELS = 100;

const ARROW = new RegExp(String.raw`(${NAME}|\([\p{ID_Continue}$\s,]*\))\s*=>`, 'uy');
const SELECTOR = new RegExp(String.raw`(${NAME})\s*=(?![=>])`, 'uy');
const POSITION = /\.(\d+)(?![\w$])/y;
const ASSIGNMENT = /^[-+*/%]?=$/;
const LOGICAL = /^(&&|\|\||\?\?)$/;
const STEP = /^(\+\+|--)$/;

const KEYWORDS = { true: true, false: false, null: null, undefined, NaN, Infinity };

function literal(value: unknown): Syntax {
  return { type: 'literal', value };
}

function withMember(object: Syntax, member: MemberSyntax): Syntax {
  if (object.type !== 'reference') return { type: 'member', object, member };
  return { ...object, members: [...object.members, member] };
}

/** Parses an expression. Only a handler may assign, and hold several statements. */
export function parse(source: string, isHandler = false): Syntax {
  const tokens = new Tokens(source);
  /** The parameters of the arrow functions that are open here. */
  let parameters: string[] = [];
  let arrows = 0;
  let level = -1;

  function deeper<T>(read: () => T): T {
    if (++level > MAX_LEVELS) throw tooLarge(`${MAX_LEVELS} levels`);
    const result = read();
    level--;
    return result;
  }

  function expression(): Syntax {
    return deeper(() => {
      const head = tokens.match(ARROW);
      if (head) return arrow(head.match(/[^(\s,)]+/g) ?? []);
      const test = binary(0);
      if (ASSIGNMENT.test(tokens.text)) return assignment(test);
      if (!tokens.take('?')) return test;
      const yes = expression();
      tokens.expect(':');
      return { type: 'condition', test, yes, no: expression() };
    });
  }

  function arrow(own: string[]): Syntax {
    const outer = parameters;
    parameters = [...outer, ...own];
    arrows++;
    const body = expression();
    arrows--;
    parameters = outer;
    return { type: 'arrow', parameters: own, body };
  }

  /** `prefix` is a `++` or `--` that stood before the target. */
  function assignment(target: Syntax, prefix?: string): Syntax {
    if (!isHandler) tokens.fail('Only a data-on handler can assign', ' To compare, write ===.');
    if (target.type !== 'reference' || parameters.includes(target.name)) {
      return tokens.fail('Only a path can be assigned to', ' In a function, return a new value.');
    }
    const token = prefix ?? tokens.next();
    const operator = token.slice(0, -1);
    if (!STEP.test(token)) return { type: 'assign', operator, target, value: expression() };
    return { type: 'assign', operator, target, value: literal(1), step: prefix ? 'pre' : 'post' };
  }

  function binary(floor: number): Syntax {
    let left = unary();
    for (let rank; (rank = precedenceOf(tokens.text)) > floor;) {
      const operator = tokens.next();
      let right = operator === '**' ? deeper(() => binary(rank - 1)) : binary(rank);
      // `ok && x = 1` is a statement behind a condition. In an arrow it is a mistyped comparison.
      if (LOGICAL.test(operator) && ASSIGNMENT.test(tokens.text) && !arrows) {
        right = assignment(right);
      }
      left = { type: 'binary', operator, left, right };
    }
    return left;
  }

  function unary(): Syntax {
    const operator = tokens.text;
    if (Object.hasOwn(UNARY, operator) || STEP.test(operator)) {
      tokens.next();
      const operand = deeper(unary);
      if (STEP.test(operator)) return assignment(operand, operator);
      return { type: 'unary', operator, operand };
    }
    const operand = chain(primary());
    return STEP.test(tokens.text) ? assignment(operand) : operand;
  }

  /** The members and calls after `object`. A missing parent is no error, so `?.` is just a dot. */
  function chain(object: Syntax): Syntax {
    const position = tokens.match(POSITION);
    const optional = !position && tokens.take('?.');
    let next: Syntax;
    if (position) {
      next = withMember(object, { value: literal(position) });
    } else if (tokens.take('(')) {
      next = call(object, items(')'));
    } else if (tokens.take('[')) {
      const field = tokens.match(SELECTOR);
      next = withMember(object, { field, value: expression() });
      tokens.expect(']');
    } else if (optional || tokens.take('.')) {
      if (!tokens.isName) tokens.missing('a name');
      next = withMember(object, { value: literal(tokens.next()) });
    } else {
      return object;
    }
    return deeper(() => chain(next));
  }

  function call(callee: Syntax, items: ItemSyntax[]): Syntax {
    if (callee.type === 'member') {
      return { type: 'method', object: callee.object, name: callee.member.value, items };
    }
    if (callee.type === 'reference') {
      const { name, members } = callee;
      const object = { ...callee, members: members.slice(0, -1) };
      if (members.length) return { type: 'method', object, name: members.at(-1)!.value, items };
      if (!parameters.includes(name)) return { type: 'function', name, items };
    }
    return { type: 'call', callee, items };
  }

  function primary(): Syntax {
    const { text, value, isName } = tokens;
    if (value === undefined && !isName && !/^[([{]$/.test(text)) tokens.missing('a value');
    tokens.next();
    if (value !== undefined) return literal(value);
    if (Object.hasOwn(KEYWORDS, text)) return literal(KEYWORDS[text as keyof typeof KEYWORDS]);
    if (text === 'new' && tokens.isName) {
      tokens.fail('There is no "new"', ' For a date, write now(), today() or date(value).');
    }
    // Before anything but a call, `await` is an ordinary name.
    if (text === 'await' && tokens.isName) return awaited();
    if (isName) return { type: 'reference', name: text, members: [] };
    if (text === '[') return { type: 'list', items: items(']') };
    if (text === '{') return { type: 'object', items: items('}', entry) };
    const inner = statements(')');
    tokens.expect(')');
    return inner;
  }

  function awaited(): Syntax {
    if (!isHandler || arrows)
      tokens.fail('Only a data-on handler can await, and not in an arrow function');
    const call = chain(primary());
    if (call.type !== 'function')
      tokens.fail('Only a call can be awaited', ' Write it like await save(job).');
    return { type: 'await', call };
  }

  function items(close: string, item = (): ItemSyntax => ({ value: expression() })): ItemSyntax[] {
    const list: ItemSyntax[] = [];
    while (!tokens.take(close)) {
      list.push(tokens.take('...') ? { value: expression(), spread: true } : item());
      if (tokens.text !== close && !tokens.take(',')) tokens.missing(`"," or "${close}"`);
    }
    return list;
  }

  function entry(): ItemSyntax {
    const { text, value, isName } = tokens;
    let name = literal(value ?? text);
    if (tokens.take('[')) {
      name = expression();
      tokens.expect(']');
    } else {
      if (!isName && value === undefined) tokens.missing('a name');
      const reference = primary();
      if (isName && tokens.text !== ':') return { name, value: reference };
    }
    tokens.expect(':');
    return { name, value: expression() };
  }

  /** In a handler, what stands before `close` may be several statements. */
  function statements(close: string): Syntax {
    const all = [expression()];
    while (isHandler && (tokens.take(';') || tokens.take(',')) && tokens.text !== close) {
      all.push(expression());
    }
    return all.length > 1 ? { type: 'statements', statements: all } : all[0]!;
  }

  const syntax = statements('');
  if (tokens.text && /(^|;)\s*if\s*\(/.test(source)) {
    tokens.fail('There is no "if"', ' Write a && b, or a ? b : c.');
  }
  if (tokens.text) tokens.missing('an operator');
  return syntax;
}
