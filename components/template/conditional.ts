import { isContainer } from '../../src/tree/nodes.js';
import { compileExpression } from '../expression/index.js';
import {
  blockAt,
  Content,
  emptyBlock,
  placeBlock,
  setFiller,
  type Bind,
  type CompiledTemplate,
} from './content.js';
import { templateError } from './errors.js';
import { native, removeNode } from './native.js';
import { below, readPlace } from './scope.js';
import { Effect, type Watcher } from './watcher.js';

type Test = (watcher: Watcher) => unknown;

/** Gives a function that compiles `template` on its first call. */
export type CompileLazily = (template: Element) => () => CompiledTemplate;

function isEmpty({ scope: { host }, reader }: Watcher): boolean {
  const place = host.place.get(reader);
  const { loading, error } = host.status.get(reader);
  // The length comes first, as reading a whole list costs a copy on the next write.
  if (!place || loading || error || readPlace(below(place, ['', 'length']), reader)) return false;
  const value = readPlace(place, reader);
  return isContainer(value) ? !Object.keys(value).length : value == null || value === '';
}

/** The name under which a `<state-repeat>` tells that it has items, and that none passes its filter. */
export const NO_MATCH = '$noMatch';

function hasNoMatch(watcher: Watcher): unknown {
  if (watcher.scope.find(NO_MATCH)) return watcher.read([NO_MATCH]);
  watcher.scope.host.warn('<template data-no-match> is never shown. Put it in a <state-repeat>.');
  return false;
}

const STATUS_TESTS: Record<string, Test> = {
  'data-loading': ({ scope, reader }) => scope.host.status.field('loading', reader),
  'data-error': ({ scope, reader }) => scope.host.status.field('error', reader),
  'data-empty': isEmpty,
  'data-no-match': hasNoMatch,
};

/** Matches the templates that show the status of their element's path. */
export const STATUS_TEMPLATE = Object.keys(STATUS_TESTS)
  .map((name) => `template[${name}]`)
  .join();

/** The condition on a template; a bare `data-else` always passes. */
function testOf(template: Element): Test {
  const status = Object.keys(STATUS_TESTS).find((name) => template.hasAttribute(name));
  if (status) return STATUS_TESTS[status]!;
  const source = template.getAttribute('data-if');
  if (source === null) return () => true;
  const { evaluate } = compileExpression(source);
  return (watcher) => watcher.attempt(evaluate);
}

/** Shows the first of `templates` whose condition passes. */
export function prepareConditional(
  templates: Element[],
  label: string,
  compile: CompileLazily,
): Bind<Comment> {
  if (templates[0]!.hasAttribute('data-else')) {
    throw templateError('It follows no condition. Put it straight after a <template data-if>.');
  }
  const branches = templates.map((own) => ({ test: testOf(own), template: compile(own) }));
  return (end, scope) => {
    const block = blockAt(end);
    let shown: unknown;
    let content: Content | undefined;
    let isDisturbed = false;
    setFiller(end, {
      contents: () => (content ? [content] : []),
      disturbed: () => void (isDisturbed = true),
    });
    new Effect(scope, label, (watcher) => {
      const branch = branches.find(({ test }) => test(watcher));
      const nodes = content?.nodes() ?? [];
      if (branch === shown) {
        // What a script has moved out of the state element, such as a modal, stays there.
        const isAway = (node: Node): boolean =>
          native(node).isConnected && !scope.host.element.contains(node);
        if (isDisturbed && !nodes.some(isAway)) placeBlock(block, end);
        isDisturbed = false;
        return;
      }
      shown = branch;
      content?.dispose();
      nodes.forEach(removeNode);
      if (!isDisturbed) emptyBlock(block);
      else end.before(block.start);
      isDisturbed = false;
      content = branch && new Content(scope, block);
      if (content) end.before(content.render(branch!.template()));
    }).wake();
    scope.onDispose(() => content?.dispose());
  };
}
