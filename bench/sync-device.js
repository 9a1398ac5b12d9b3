// What a room costs a device: the bytes of a join, and the heap after long use. It runs the library
// in Chromium, against the server's command on loopback.
/* global store, handle */
import { readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { format, resolveConfig } from 'prettier';
import { launchBrowser } from '../test/e2e/support/browser.js';
import { serve } from '../test/e2e/support/server.js';
import { control, syncRoutes } from '../test/e2e/sync/devices.js';
import { cleanUp, defer, openLine, startServer } from '../test/e2e/sync/server.js';
import { makeRecords } from './page/data.js';
import { figure } from './report/figures.js';

const MANUAL = new URL('../docs/performance.md', import.meta.url);
const LIST = 50;

const { values: options } = parseArgs({
  options: { items: { type: 'string', default: '100000' } },
});

const server = await startServer();
const site = await serve(await syncRoutes());
const browser = await launchBrowser();
defer(() => Promise.all([browser.close(), site.close()]));

async function join(room) {
  const page = await (await browser.newContext()).newPage();
  await page.goto(site.url);
  return (await control(page, await openLine(server.port)).sync({ room })).settled();
}

async function heapOf({ page }) {
  const session = await page.context().newCDPSession(page);
  await session.send('HeapProfiler.collectGarbage');
  return (await session.send('Runtime.getHeapUsage')).usedSize;
}

/** Replaces all items of the list, again and again. Gives the largest heap that it has seen. */
async function churn(device) {
  const empty = await heapOf(device);
  const rounds = Math.ceil(options.items / LIST / 20);
  let heap = 0;
  for (let part = 0; part < 20; part++) {
    await device.run(
      async ([rounds, length]) => {
        for (let round = 0; round < rounds; round++) {
          const job = () => ({ id: crypto.randomUUID(), text: 'job', n: 0 });
          await store.write('todos', Array.from({ length }, job));
          await handle.settled();
        }
      },
      [rounds, LIST],
    );
    heap = Math.max(heap, (await heapOf(device)) - empty);
  }
  return heap;
}

async function bytesOfJoin(room, length) {
  const device = await join(room);
  if ((await device.run(() => store.peek('todos.length'))) !== length) {
    throw new Error('Items are missing.');
  }
  return device.line.received + device.line.sent;
}

async function run() {
  const heap = await churn(await join('churn'));
  const afterChurn = await bytesOfJoin('churn', LIST);

  const records = makeRecords(10_000);
  const writer = await join('records');
  await writer.call('write', 'todos', records);
  await writer.settled();
  const whole = await bytesOfJoin('records', records.length);

  const used = `after ${Number(options.items).toLocaleString('en')} adds and removes on a list of ${LIST}`;
  const json = Buffer.byteLength(JSON.stringify(records));
  const rows = [
    [`Bytes of a join, ${used}`, afterChurn, 300_000],
    ["The room's heap on the device, at most, during those", heap, 5_000_000],
    ['Bytes of a join to 10,000 records. The limit is their JSON', whole, json],
  ].map(([work, bytes, limit]) => {
    const cells = [work, figure(bytes / 1000), figure(limit / 1000), bytes <= limit ? 'yes' : 'no'];
    return `| ${cells.join(' | ')} |`;
  });
  return ['| kB | Measured | Limit | Met |', '| --- | --- | --- | --- |', ...rows].join('\n');
}

try {
  const table = await run();
  console.log(table);
  if (process.argv.length === 2) {
    const marked = /(<!-- device -->)[^]*?(<!-- \/device -->)/;
    const text = readFileSync(MANUAL, 'utf8').replace(marked, `$1\n\n${table}\n\n$2`);
    writeFileSync(
      MANUAL,
      await format(text, { ...(await resolveConfig(MANUAL)), parser: 'markdown' }),
    );
    console.log('Rewrote that table of docs/performance.md.');
  }
} finally {
  await cleanUp();
}
