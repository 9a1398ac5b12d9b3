import { isContainer } from '../../../src/tree/nodes.js';
import { compileExpression } from '../../expression/index.js';
import { compileInside, lazily } from '../../template/compile-template.js';
import { Content, type Bind } from '../../template/content.js';
import { templateError } from '../../template/errors.js';
import type { HoleSyntax } from '../../template/holes.js';
import { readLets, withLets } from '../../template/let.js';
import { Outlet } from '../../template/outlet.js';
import { below, readPlace } from '../../template/scope.js';
import { NO_MATCH } from '../../template/status.js';
import { Effect, type Watcher } from '../../template/watcher.js';

type Test = (watcher: Watcher) => unknown;

function isEmpty({ scope: { host }, reader }: Watcher): boolean {
  const place = host.place.get(reader);
  const { loading, error } = host.status.get(reader);
  // The length comes first, as reading a whole list costs a copy on the next write.
  if (!place || loading || error || readPlace(below(place, ['', 'length']), reader)) return false;
  const value = readPlace(place, reader);
  return isContainer(value) ? !Object.keys(value).length : value == null || value === '';
}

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

const ATTRIBUTES = ['data-if', 'data-else', ...Object.keys(STATUS_TESTS)];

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
  syntax: HoleSyntax,
): Bind<Comment> {
  if (templates[0]!.hasAttribute('data-else')) {
    throw templateError('It follows no condition. Put it straight after a <template data-if>.');
  }
  const lets = templates.flatMap(readLets);
  const branches = templates.map((own) => ({
    test: testOf(own),
    template: lazily(() => compileInside(own, ATTRIBUTES, syntax)),
    animates: own.hasAttribute('data-animate'),
  }));
  return (end, around) => {
    const scope = withLets(around, lets);
    const outlet = new Outlet(end, scope);
    let shown: unknown;
    new Effect(scope, label, (watcher) => {
      const branch = branches.find(({ test }) => test(watcher));
      if (branch === shown) return outlet.keep();
      shown = branch;
      outlet.clear();
      if (branch) outlet.show(new Content(scope, outlet.block), branch.template(), branch.animates);
    }).wake();
  };
}
