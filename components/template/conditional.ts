import { isContainer } from '../../src/tree/nodes.js';
import { compileExpression } from '../expression/index.js';
import { blockAt, Content, emptyBlock, type Bind, type CompiledTemplate } from './content.js';
import { below, readPlace } from './scope.js';
import { Effect, type Watcher } from './watcher.js';

type Test = (watcher: Watcher) => unknown;

/** One template of a chain, of which the first whose test passes is shown. */
export interface Branch {
  readonly test: Test;
  readonly plan: () => CompiledTemplate;
}

function isEmpty({ scope: { host }, reader }: Watcher): boolean {
  const place = host.place.get(reader);
  const { loading, error } = host.status.get(reader);
  // The length comes first, as reading a whole list costs a copy on the next write.
  if (!place || loading || error || readPlace(below(place, ['', 'length']), reader)) return false;
  const value = readPlace(place, reader);
  return isContainer(value) ? !Object.keys(value).length : value == null || value === '';
}

const STATUS_TESTS: Record<string, Test> = {
  'data-loading': ({ scope, reader }) => scope.host.status.field('loading', reader),
  'data-error': ({ scope, reader }) => scope.host.status.field('error', reader),
  'data-empty': isEmpty,
};

/** Matches the templates that show the status of their element's path. */
export const STATUS_TEMPLATE = Object.keys(STATUS_TESTS)
  .map((name) => `template[${name}]`)
  .join();

/** The condition on a template; a bare `data-else` always passes. */
export function testOf(template: Element): Test {
  const status = Object.keys(STATUS_TESTS).find((name) => template.hasAttribute(name));
  if (status) return STATUS_TESTS[status]!;
  const source = template.getAttribute('data-if');
  if (source === null) return () => true;
  const { evaluate } = compileExpression(source);
  return (watcher) => watcher.attempt(evaluate);
}

export function prepareConditional(branches: Branch[], label: string): Bind<Comment> {
  return (end, scope) => {
    const block = blockAt(end);
    let shown: Branch | undefined;
    let content: Content | undefined;
    new Effect(scope, label, (watcher) => {
      const branch = branches.find(({ test }) => test(watcher));
      if (branch === shown) return;
      shown = branch;
      content?.dispose();
      emptyBlock(block);
      content = branch && new Content(scope, block);
      if (content) end.before(content.render(branch!.plan()));
    }).wake();
    scope.onDispose(() => content?.dispose());
  };
}
