import { cleanUp, defer } from '../e2e/sync/server.js';
import { startInProcess } from '../server/in-process.js';
import { tell } from './story.js';

const HOUR = 3_600_000;

/** A server in this process, whose clock can be put forward. `broken` switches a mechanism off. */
export async function startWorld({ broken, timeout = 60_000 } = {}) {
  const { now } = Date;
  const changes = [];
  const onChange = ({ patches }) => void changes.push(...patches);
  const server = await startInProcess({ broken, onChange, log() {} });
  const world = {
    server,
    /** The patches that the room has stored. */
    changes,
    /** In milliseconds: how long a tab may take to settle. */
    timeout,
    passed: 0,
    /** No two devices agree on the time. */
    skewOf: (number) => (number % 2 ? 1 : -1) * number * 5 * HOUR,
    letTimePass: (milliseconds) => void (world.passed += milliseconds),
  };
  Date.now = () => now() + world.passed;
  defer(async () => {
    Date.now = now;
    await server.close();
  });
  return world;
}

/** Tells one seed's story in a world, and ends that world. */
export async function runSeed(seed, world) {
  try {
    await tell(seed, world);
  } finally {
    await world.closeDevices();
    await cleanUp();
  }
}
