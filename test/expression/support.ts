import { compileExpression } from '../../components/expression/index.js';
import { readMembers } from '../../components/expression/members.js';

/** Evaluates `source` against plain data. */
export function evaluate(source, state = {}, functions = {}) {
  const read = (path) => readMembers(state, ['', ...path]);
  return compileExpression(source).evaluate({
    read,
    equals: (path, other) => read(path) === other,
    isPerRow: () => false,
    callee: (name) => ({ call: (args) => functions[name](...args) }),
  });
}
