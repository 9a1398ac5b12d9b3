import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import { freePort } from './free-port.js';
import { command, inputDevices } from './webdriver.js';

/** Starts WebKitGTK's driver on a virtual screen, and gives its address once it answers. */
async function startDriver() {
  const port = await freePort();
  const args = ['-a', '-s', '-screen 0 1280x1024x24', 'WebKitWebDriver'];
  // A process group of its own lets the screen, the driver and the browser be ended together.
  const child = spawn('xvfb-run', [...args, '--host=127.0.0.1', `--port=${port}`], {
    detached: true,
    stdio: 'ignore',
  });
  const missing = new Error('WebKit did not start. Install webkit2gtk-driver, xvfb and xauth.');
  await once(child, 'spawn').catch(() => Promise.reject(missing));
  process.once('exit', () => child.exitCode === null && process.kill(-child.pid));
  child.unref();

  const url = `http://127.0.0.1:${port}`;
  for (let tries = 0; tries < 600 && child.exitCode === null; tries++) {
    if (await command('GET', `${url}/status`).catch(() => false)) return url;
    await pause(100);
  }
  throw missing;
}

/**
 * A launcher of WebKitGTK for the test runner, one page at a time. The runner's own WebDriver
 * launcher brings hundreds of packages and cannot hold a key down.
 */
export function webkitLauncher() {
  let driver;
  let session;
  let active;

  async function openSession() {
    driver ??= await startDriver();
    const capabilities = { alwaysMatch: { pageLoadStrategy: 'none' } };
    const { sessionId } = await command('POST', `${driver}/session`, { capabilities });
    return `${driver}/session/${sessionId}`;
  }

  async function startSession(id, url) {
    session ??= await openSession();
    active = id;
    await command('POST', `${session}/url`, { url });
  }

  return {
    name: 'WebKit',
    // The input plugins then drive whatever `getPage` gives.
    type: 'puppeteer',
    concurrency: 1,
    getPage: () => inputDevices(session),
    startSession,
    startDebugSession: startSession,
    isActive: (id) => id === active,
    // The runner asks when a page has gone silent, and falls over if this rejects.
    getBrowserUrl: () => command('GET', `${session}/url`).catch(() => undefined),
    async stopSession() {
      active = undefined;
      try {
        await command('DELETE', `${session}/actions`);
        await command('POST', `${session}/url`, { url: 'about:blank' });
        return {};
      } catch (error) {
        // A crash of the page ends the session. The next file gets a new one.
        session = undefined;
        return { errors: [{ message: `WebKit has crashed. ${error.message}` }] };
      }
    },
    async stop() {
      if (session) await command('DELETE', session);
    },
  };
}
