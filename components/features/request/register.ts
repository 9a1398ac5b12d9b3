import '../plugins/register.js';
import { request } from '../../../src/index.js';
import {
  defineFeature,
  hooksOf,
  type Address,
  type AttributeContext,
  type Context,
  type StateError,
} from '../../plugin.js';

function src(context: AttributeContext): (() => void) | undefined {
  const url = context.attribute('src');
  const address = url && context.address();
  if (!address) return;
  const { store, path } = address;
  const running = request(path, url, { store, refresh: context.attribute<number>('refresh') ?? 0 });
  running.catch((error: unknown) => {
    const hooks = hooksOf(store);
    // The element fires `state-error` for an error in its status, so that one only goes to the store.
    if (error === hooks.status(path).error) hooks.report(error as StateError);
    else context.report(error);
  });
  return running.stop;
}

function send(context: Context, { store, path }: Address, url: string, options?: object): unknown {
  const answer = request(path, url, { ...options, store });
  context.waitFor(answer);
  return answer;
}

defineFeature({
  name: 'request',
  attributes: { src },
  functions: { request: { takesPath: true, handlerOnly: true, call: send } },
});
