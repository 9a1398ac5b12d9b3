import { labelOf } from '../../elements/context.js';
import type { AttributeEffect } from '../../template/registry.js';
import { placeOf, readPlace } from '../../template/scope.js';

/** The word in `[word]` or `[field=word]`, and the name that it starts with. */
const IN_BRACKETS = /[[=]\s*(([a-z_$][\w$]*)[\w$.]*)\s*\]/i;

/** Warns of `key="users[chosen]"` where that leads nowhere, and `chosen` has a value. */
export const checkKey: AttributeEffect = (settings, watcher) => {
  const key = settings.field('key', watcher) ?? settings.field('path', watcher);
  const [, word, name] = IN_BRACKETS.exec(String(key)) ?? [];
  if (!name) return;
  const { scope } = watcher;
  const { host } = scope;
  if (readPlace(placeOf(scope, [name], watcher), watcher) === undefined) return;
  if (readPlace(host.place.get(watcher), watcher) !== undefined || watcher.waiting) return;
  const remedy = `To use its value, write {{ ${word} }}.`;
  host.warn(`${labelOf(host.element)}: In a path, ${word} is plain text. ${remedy}`);
};
