// The long form of crash.test.js: `npm run test:crash`, or `npm run test:crash -- 500`.
import { crashRounds } from './support/crash.js';

const rounds = Number(process.argv[2] ?? 100);
const { resolved, deletions } = await crashRounds(rounds, (round, count) => {
  if (round) console.log(`Kill ${round} of ${rounds}: ${count} whole batches on disk`);
});
console.log(`${rounds} kills, ${resolved} resolved batches, none half stored.`);
console.log(
  deletions
    ? `Chromium deleted its corrupt database ${deletions} times. No other batch was lost.`
    : 'No batch was lost.',
);
