import { readJson, StateError } from '../../plugin.js';
import { unanswered } from './failure.js';

const MAX_BYTES = 256 * 1024 * 1024;

/** Reads a body, and stops as soon as that is known to be too large. */
async function readBytes(response: Response, what: string, path: string): Promise<Uint8Array> {
  const reader = response.body?.getReader();
  // A HEAD answer has no body, and a polyfill's Response has no stream.
  if (!reader) return new Uint8Array(await response.arrayBuffer());
  const announced = Number(response.headers.get('Content-Length'));
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (let done = false; !done;) {
    if (announced > MAX_BYTES || size > MAX_BYTES) {
      void reader.cancel();
      const message = `${what} is over the limit of 256 MB. Ask the server for less at a time.`;
      throw new StateError('limit', message, { path });
    }
    const next = await reader.read();
    done = next.done;
    if (next.value) chunks.push(next.value);
    size += next.value?.length ?? 0;
  }
  const bytes = new Uint8Array(size);
  for (const chunk of chunks.reverse()) bytes.set(chunk, (size -= chunk.length));
  return bytes;
}

/** The JSON of an answer, whatever type it claims, or `undefined` where it has no content. */
export async function readAnswer(
  response: Response,
  path = '',
  mayBeEmpty = true,
): Promise<unknown> {
  const what = `The answer from ${response.url || 'the server'}`;
  try {
    const bytes = await readBytes(response, what, path);
    const charset = /charset="?([\w-]+)/i.exec(response.headers.get('Content-Type') ?? '')?.[1];
    if (!bytes.length && (mayBeEmpty || response.status !== 200)) return undefined;
    return readJson(bytes, { what, code: 'request', path, charset });
  } catch (cause) {
    if (cause instanceof StateError) throw cause;
    const error = unanswered(response.url, cause, path);
    error.message = `${what} broke off. ${error.summary}`;
    throw error;
  }
}
