import { esbuildPlugin } from '@web/dev-server-esbuild';
import { freePort } from './test/support/free-port.js';
import { launchers } from './test/support/launchers.js';

const browser = process.env.TEST_BROWSER ?? 'chromium';
if (!Object.hasOwn(launchers, browser)) {
  throw new Error(`TEST_BROWSER must be one of: ${Object.keys(launchers).join(', ')}.`);
}

export default {
  files: ['test/**/*.test.ts', '!**/node_modules/**'],
  // 'localhost' and '127.0.0.1' make the runner listen on every interface; this spelling does not.
  hostname: '127.1',
  // Runners that start side by side would all choose the same default port.
  port: await freePort(),
  nodeResolve: true,
  filterBrowserLogs: ({ args }) => !String(args[0]).startsWith('Lit is in dev mode'),
  // Key presses and focus need the page in front.
  concurrency: 1,
  browserStartTimeout: 120_000,
  testsStartTimeout: 120_000,
  testsFinishTimeout: 300_000,
  testFramework: { config: { timeout: 30_000 } },
  browsers: [await launchers[browser]()],
  plugins: [esbuildPlugin({ ts: true, target: 'es2022', tsconfig: 'tsconfig.json' })],
};
