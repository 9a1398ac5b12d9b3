// The server loads this as its --auth and --rules. At SIGUSR2 it prints what the process has used.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');
let collecting = 0;

const cpu = () => (process.cpuUsage().user + process.cpuUsage().system) / 1000;

process.on('SIGUSR2', () => {
  const before = cpu();
  collect();
  collect();
  const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
  const usage = { cpu: before - collecting, heap: heapUsed + arrayBuffers, rss };
  collecting += cpu() - before;
  console.log(`USAGE ${JSON.stringify(usage)}`);
});

export default () => 'write';
