import { asOneStep } from '../../../src/plugin/steps.js';
import { compile } from '../../expression/compile.js';
import type { Syntax } from '../../expression/syntax.js';
import type { HandlerRun } from '../../template/bindings/run-handler.js';
import { isLogical, mapChildren, type Waits } from './waits.js';

/** How a promise has ended. */
interface Outcome {
  readonly hasSucceeded: boolean;
  readonly value?: unknown;
}

/** An evaluation that yields each promise that it waits for. */
type Steps = Generator<Promise<Outcome>, unknown, Outcome>;

/** Thrown to end a handler after a failure, which its call has reported already. */
const ENDED = new Error('The handler has ended.');

/** A request has `succeeded`, as its value does not tell an empty answer from one that never came. */
async function outcomeOf(
  promise: Promise<unknown> & { succeeded?: Promise<boolean> },
  isTested: boolean,
): Promise<Outcome> {
  try {
    const value = await promise;
    const hasSucceeded = (await promise.succeeded) ?? true;
    // Many calls succeed with no value at all.
    return {
      hasSucceeded,
      value: isTested && (promise.succeeded || value === undefined) ? true : value,
    };
  } catch {
    return { hasSucceeded: false };
  }
}

function* evaluateSteps(node: Syntax, waits: Waits, run: HandlerRun): Steps {
  const inner = (child: Syntax): Steps => evaluateSteps(child, waits, run);
  const atOnce = (plain: Syntax): unknown => compile(plain, { parameters: [], mentions: [] })(run);
  if (!waits.nodes.has(node)) return atOnce(node);
  if (node.type === 'condition')
    return yield* inner((yield* inner(node.test)) ? node.yes : node.no);
  if (isLogical(node)) {
    const left = yield* inner(node.left);
    const goesOn = node.operator === '??' ? left == null : !!left === (node.operator === '&&');
    return goesOn ? yield* inner(node.right) : left;
  }
  let value: unknown;
  if (node.type === 'statements') {
    for (const statement of node.statements) value = yield* inner(statement);
    return value;
  }

  if (node.type === 'await') value = yield* inner(node.call);
  else {
    // The parts that wait come first, and their values take their places.
    const waiting: Syntax[] = [];
    const results = new Map<Syntax, Syntax>();
    mapChildren(node, (child) => (waits.nodes.has(child) && waiting.push(child), child));
    for (const child of waiting)
      results.set(child, { type: 'literal', value: yield* inner(child) });
    value = atOnce(mapChildren(node, (child) => results.get(child) ?? child));
  }
  const isTested = waits.testedCalls.has(node);
  if (!(value instanceof Promise) || !(isTested || node.type === 'await')) return value;
  const outcome = yield outcomeOf(value, isTested);
  if (!outcome.hasSucceeded && node.type === 'await') throw ENDED;
  return outcome.hasSucceeded && outcome.value;
}

/** Runs a handler as far as its first promise, and the rest when that has ended. */
export function runWaiting(syntax: Syntax, waits: Waits, run: HandlerRun): void {
  const steps = evaluateSteps(syntax, waits, run);
  const goOn = (outcome?: Outcome): void => {
    try {
      const next = asOneStep(() => steps.next(outcome!), run);
      if (!next.done) void next.value.then(goOn);
    } catch (error) {
      if (error !== ENDED) run.fail(error);
    }
  };
  goOn();
}
