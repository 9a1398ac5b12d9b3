// Node flushes files and inflates frames on the same few threads. If a slow disk had all of them, edits
// would wait unread, and then each take a flush of its own. So one thread is always left free.

const MAX_FLUSHES = Math.max(1, (Number(process.env.UV_THREADPOOL_SIZE) || 4) - 1);

let running = 0;
const waiting: (() => void)[] = [];

/** Runs `flush` once a thread is free for it. */
export async function inLine(flush: () => Promise<void>): Promise<void> {
  if (running < MAX_FLUSHES) running++;
  else await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    await flush();
  } finally {
    const next = waiting.shift();
    if (next) next();
    else running--;
  }
}
