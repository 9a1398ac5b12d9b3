import { createHash } from 'node:crypto';
import type { Pool, PoolClient } from 'pg';
import type { LogInfo, Logs, OlderDocument, SyncStorage } from './storage.js';

const LOGS = 'statekeep_logs';

/** The first release's table. A row moves into a log when its key is opened. */
const OLDER = 'statekeep_documents';

const COLUMNS = {
  [LOGS]: `name text COLLATE "C", sequence bigint, data bytea NOT NULL,
    saved_at timestamptz NOT NULL DEFAULT now(), PRIMARY KEY (name, sequence)`,
  [OLDER]: 'name text PRIMARY KEY, state bytea NOT NULL, saved_at timestamptz NOT NULL',
};

/** Until this many milliseconds have passed, a database that does not answer is waited for. */
const TIMEOUT = 10_000;

/** The pattern of the names that start with `prefix`. */
function like(prefix: string): string {
  return `${prefix.replace(/[\\%_]/g, '\\$&')}%`;
}

/** Each method is one statement, so it is atomic also outside a transaction. */
function logsOn(database: Pool | PoolClient): Logs {
  const rowsOf = async <Row>(text: string, ...values: unknown[]): Promise<Row[]> =>
    (await database.query(text, values)).rows as Row[];
  const info = (size: string): string =>
    `name, sum(octet_length(${size}))::float8 AS size, max(saved_at) AS "changedAt"`;
  return {
    async read(name, after) {
      // The last row comes in any case, to say where the log ends.
      const rows = await rowsOf<{ sequence: number; data: Buffer }>(
        `SELECT sequence::float8, CASE WHEN sequence > $2 THEN data END AS data FROM ${LOGS} AS entry
         WHERE name = $1
           AND sequence >= least($2 + 1, (SELECT max(sequence) FROM ${LOGS} WHERE name = $1))
         ORDER BY entry.sequence`,
        name,
        after,
      );
      const entries = rows.filter(({ sequence }) => sequence > after);
      return { end: rows.at(-1)?.sequence ?? 0, entries };
    },
    async append(name, { sequence, data }, previous) {
      const { rowCount } = await database.query(
        `INSERT INTO ${LOGS} (name, sequence, data) SELECT $1::text, $2::bigint, $3::bytea
         WHERE (SELECT max(sequence) FROM ${LOGS} WHERE name = $1) = $4`,
        [name, sequence, data, previous],
      );
      if (!rowCount) throw new Error('Someone else has changed the log.');
    },
    async replace(name, { sequence, data }) {
      await rowsOf(
        `WITH earlier AS (DELETE FROM ${LOGS} WHERE name = $1 AND sequence <> $2)
         INSERT INTO ${LOGS} (name, sequence, data) VALUES ($1, $2, $3)`,
        name,
        sequence,
        data,
      );
    },
    async remove(name) {
      await rowsOf(`DELETE FROM ${LOGS} WHERE name = $1`, name);
    },
    list: (prefix) =>
      rowsOf<LogInfo>(
        `SELECT ${info('data')} FROM ${LOGS} WHERE name LIKE $1 GROUP BY name`,
        like(prefix),
      ),
    older: {
      // That table's index cannot look for a prefix, so the versions are tried.
      find: (log, versions) =>
        rowsOf<OlderDocument>(
          `SELECT name, state AS data FROM ${OLDER}
           WHERE name = ANY (ARRAY(SELECT $1::text || '#' || unnest($2::bigint[])))`,
          log,
          versions,
        ),
      async remove({ name, data }) {
        await rowsOf(`DELETE FROM ${OLDER} WHERE name = $1 AND state = $2`, name, data);
      },
      list: (prefix) =>
        rowsOf<LogInfo>(
          `SELECT ${info('state')} FROM ${OLDER} WHERE name LIKE $1 GROUP BY name`,
          like(prefix),
        ),
    },
  };
}

/** A lock on the name, unlike one on a row, also holds before the log exists. */
async function withLock(
  pool: Pool,
  name: string,
  work: (client: PoolClient) => Promise<void>,
): Promise<void> {
  const lock = createHash('sha256').update(name).digest().readBigInt64BE();
  const client = await pool.connect();
  try {
    // PgBouncer refuses these settings at the start of a connection, so each transaction has them.
    // Under a stricter isolation, the log would be read as it was before the lock was granted. An
    // instance that hangs must not keep a log from the others for good.
    await client.query(`BEGIN ISOLATION LEVEL READ COMMITTED;
      SET LOCAL idle_in_transaction_session_timeout = ${3 * TIMEOUT};
      SELECT set_config('synchronous_commit', 'on', true)
        WHERE current_setting('synchronous_commit') = 'off';
      SELECT pg_advisory_xact_lock('${lock}'::bigint)`);
    await work(client);
    // After a failed statement, COMMIT reports no error, and rolls back.
    const { command } = await client.query('COMMIT');
    if (command !== 'COMMIT') throw new Error('PostgreSQL has rolled the transaction back.');
    client.release();
  } catch (error) {
    // Closing the connection rolls the transaction back.
    client.release(true);
    throw error;
  }
}

async function createTables(client: PoolClient): Promise<void> {
  for (const [table, columns] of Object.entries(COLUMNS)) {
    // Even CREATE TABLE IF NOT EXISTS needs the right to create tables.
    const { rows } = await client.query('SELECT to_regclass($1) AS found', [table]);
    if (rows[0].found) continue;
    const statement = `CREATE TABLE ${table} (${columns.replace(/\s+/g, ' ')})`;
    await client.query(statement).catch((cause: Error) => {
      throw new Error(`${cause.message}. Have its owner run this: ${statement}`, { cause });
    });
  }
}

/** Statements that touch no row still fail on a table that is missing, forbidden or read-only. */
async function checkTables(pool: Pool): Promise<void> {
  await pool.query(`
    INSERT INTO ${LOGS} SELECT * FROM ${LOGS} WHERE false;
    DELETE FROM ${LOGS} WHERE false;
    SELECT state FROM ${OLDER} WHERE false;
    DELETE FROM ${OLDER} WHERE false`);
}

/** One row for each entry. */
export async function openPostgres(
  url: string,
  log: (message: string) => void,
): Promise<SyncStorage> {
  const { default: pg } = await import('pg');
  const pool = new pg.Pool({
    connectionString: url,
    connectionTimeoutMillis: TIMEOUT,
    query_timeout: 3 * TIMEOUT,
  });
  pool.on('error', (error) => log(`A connection to PostgreSQL was lost: ${error.message}`));
  // The error of a connection that is in use also rejects its query, which reports it.
  pool.on('connect', (client) => client.on('error', () => {}));
  try {
    await withLock(pool, LOGS, createTables);
    await checkTables(pool);
  } catch (error) {
    await pool.end();
    throw error;
  }

  return {
    ...logsOn(pool),
    shared: {
      lock: (name, work) => withLock(pool, name, (client) => work(logsOn(client))),
      async ends(names) {
        const { rows } = await pool.query<{ last: number | null }>(
          `SELECT (SELECT max(sequence) FROM ${LOGS} WHERE name = wanted)::float8 AS last
           FROM unnest($1::text[]) WITH ORDINALITY AS names (wanted, place) ORDER BY place`,
          [names],
        );
        return rows.map(({ last }) => last ?? 0);
      },
    },
    check: () => checkTables(pool),
    close: () => pool.end(),
  };
}
