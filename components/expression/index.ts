import { parsePath } from '../../src/path/parse.js';
import type { Segments } from '../../src/path/segments.js';
import { compile, compilePath, type CompileState, type Evaluate, type Mention } from './compile.js';
import { parse } from './parse.js';

export type { ExpressionContext } from './context.js';
export type { Evaluate, Mention };

/** A compiled expression. */
export interface Expression {
  evaluate: Evaluate;
  /** Where the whole expression is a path, that path. */
  path?: Evaluate<Segments>;
  mentions: Mention[];
}

const CACHE_SIZE = 1000;
const cache = new Map<string, Expression>();

/** Throws an `expression` error with a position, or a `limit` error, where it cannot be read. */
export function compileExpression(source: string, isHandler = false): Expression {
  const id = `${+isHandler}${source}`;
  if (!cache.has(id)) {
    if (cache.size >= CACHE_SIZE) cache.clear();
    cache.set(id, build(source, isHandler));
  }
  return cache.get(id)!;
}

function build(source: string, isHandler: boolean): Expression {
  const syntax = parse(source, isHandler);
  const state: CompileState = { parameters: [], mentions: [] };
  return {
    evaluate: compile(syntax, state),
    path: syntax.type === 'reference' ? compilePath(syntax, state) : undefined,
    mentions: state.mentions,
  };
}

/** A name that an expression would misread, as in `doc-1.title`, and then any members. */
const PATH_ONLY = /^(?:[\p{L}\d_$:@-]+\.)*[\p{L}\d_$]*[-:@][\p{L}\d_$:@-]+(?:[.[]\S*)?$|^\["/u;

/** Compiles an attribute that takes a path, where a `-` is part of a name and no minus. */
export function compileTarget(source: string): Expression {
  if (!PATH_ONLY.test(source)) return compileExpression(source);
  const path = parsePath(source);
  return { evaluate: (context) => context.read(path), path: () => path, mentions: [{ path }] };
}
