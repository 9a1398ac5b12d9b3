import { parsePath } from '../../src/path/parse.js';
import type { Segments } from '../../src/path/segments.js';
import { boundedCache } from './cache.js';
import { compile, compilePath, type CompileState, type Evaluate, type Mention } from './compile.js';
import { parse } from './parse.js';
import type { Syntax } from './syntax.js';

export type { ExpressionContext } from './context.js';
export type { Evaluate, Mention };

/** A compiled expression. */
export interface Expression {
  evaluate: Evaluate;
  syntax?: Syntax;
  /** Where the whole expression is a path, that path. */
  path?: Evaluate<Segments>;
  mentions: Mention[];
}

const cached = boundedCache<Expression>(1000);

/** Throws an `expression` error with a position, or a `limit` error, where it cannot be read. */
export function compileExpression(source: string, isHandler = false): Expression {
  return cached(`${+isHandler}${source}`, () => build(source, isHandler));
}

function build(source: string, isHandler: boolean): Expression {
  const syntax = parse(source, isHandler);
  const state: CompileState = { parameters: [], mentions: [] };
  return {
    evaluate: compile(syntax, state),
    syntax,
    path: syntax.type === 'reference' ? compilePath(syntax, state) : undefined,
    mentions: state.mentions,
  };
}

/** Matches a path that an expression would misread, such as `doc-1.title`. */
const PATH_ONLY = /^(?:[\p{L}\d_$:@-]+\.)*[\p{L}\d_$]*[-:@][\p{L}\d_$:@-]+(?:[.[]\S*)?$|^\["/u;

/** Compiles an attribute that takes a path, where a `-` is part of a name and no minus. */
export function compileTarget(source: string): Expression {
  if (!PATH_ONLY.test(source)) return compileExpression(source);
  const path = parsePath(source);
  return { evaluate: (context) => context.read(path), path: () => path, mentions: [{ path }] };
}
