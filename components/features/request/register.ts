import '../../elements/object.js';
import { request } from '../../../src/addons/request.js';
import type { StateError } from '../../../src/errors.js';
import { internalsOf } from '../../../src/interop.js';
import type { Address } from '../../interop.js';
import { targets } from '../../elements/settings.js';
import { trackPending } from '../../reactivity/pending.js';
import { action } from '../../template/functions/built-in.js';
import { register, type AttributeEffect } from '../../template/registry.js';

const src: AttributeEffect = (settings, watcher) => {
  const url = settings.field('src', watcher) as string | undefined;
  const [target] = url ? targets('src', settings, watcher) : [];
  if (!target) return;
  const { store, path } = target[0];
  const refresh = (settings.field('refresh', watcher) ?? 0) as number;
  const running = request(path, url!, { store, refresh });
  running.catch((error: unknown) => {
    const { statusOf, report } = internalsOf(store);
    // The element fires `state-error` for an error in its status, so that one only goes to the store.
    if (error === statusOf(path).error) report(error as StateError);
    else watcher.fail(error);
  });
  return running.stop;
};

function send({ store, path }: Address, url: string, options?: object): unknown {
  const answer = request(path, url, { ...options, store });
  trackPending(answer);
  return answer;
}

register({ attributes: { src }, functions: { request: action(send) } });
