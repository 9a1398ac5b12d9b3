import { execFileSync } from 'node:child_process';
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/bundle.js';
import { RELEASES } from '../support/released.js';
import { startProcess, temporaryFolder } from './server.js';

/** Starts the first server that was released, from git history, on this checkout's packages. */
export async function startOlderServer(...args) {
  const folder = temporaryFolder();
  const files = [RELEASES.second, 'server/src', 'server/package.json'];
  const input = execFileSync('git', ['archive', ...files], { cwd: ROOT });
  execFileSync('tar', ['-x'], { cwd: folder, input });
  symlinkSync(join(ROOT, 'server/node_modules'), join(folder, 'server/node_modules'), 'junction');
  // Its Redis extension is no longer installed, and one instance does without it.
  writeFileSync(join(folder, 'server/src/relay.js'), 'export class Relay {}');
  const command = [join(folder, 'server/src/command.js'), '--port', '0', '--dir', folder, ...args];
  const { output } = await startProcess(process.execPath, command, /Listening.*\n/);
  const [, url, port] = /(ws:\S+:(\d+))/.exec(output);
  return { url, port };
}
