import '../plugins/register.js';
import { request } from '../../../src/index.js';
import {
  defineFeature,
  hooksOf,
  type Address,
  type AttributeContext,
  type Context,
  observable,
  readJson,
  StateError,
  isPlainObject,
  formatPath,
} from '../../plugin.js';

const isOnline = observable(globalThis.navigator?.onLine ?? true);
for (const type of ['online', 'offline']) {
  globalThis.addEventListener?.(type, () => isOnline.set(navigator.onLine));
}

function headersOf(context: AttributeContext, path: string): HeadersInit | undefined {
  const text = context.attribute('src-headers');
  if (!text) return undefined;
  const headers = readJson(text, { what: 'The attribute src-headers', code: 'template', path });
  if (isPlainObject(headers)) return headers as Record<string, string>;
  const message = 'The attribute src-headers must be an object, like {"X-Token": "abc"}.';
  throw new StateError('template', message, { path });
}

function src(context: AttributeContext): (() => void) | undefined {
  const url = context.attribute('src');
  const address = url && context.address();
  if (!address) return;
  const { store, path } = address;
  const running = request(path, url, {
    store,
    retry: true,
    refresh: context.attribute<number | string>('refresh') ?? 0,
    headers: headersOf(context, formatPath(path)),
    timeout: Number(context.attribute('src-timeout') ?? 0),
  });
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
  // `src` reads the other two.
  attributes: { src, 'src-headers': () => {}, 'src-timeout': () => {} },
  functions: {
    request: { takesPath: true, handlerOnly: true, call: send },
    online: { call: (context) => context.follow(isOnline) },
  },
});
