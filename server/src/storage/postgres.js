/** @import { Storage } from './storage.js' */
import pg from 'pg';

const TABLE = 'statekeep_documents';

/** Until this many milliseconds have passed, a database that does not answer is waited for. */
const TIMEOUT = 10_000;

/**
 * One row for each document. Instances take turns at a row, and each merges what it finds there.
 *
 * @param {string} url
 * @param {(message: string) => void} log
 * @returns {Promise<Storage>}
 */
export async function openPostgres(url, log) {
  const pool = new pg.Pool({
    connectionString: url,
    connectionTimeoutMillis: TIMEOUT,
    query_timeout: 3 * TIMEOUT,
    // An instance that hangs must not keep a row from the others for good.
    idle_in_transaction_session_timeout: 3 * TIMEOUT,
  });
  pool.on('error', (error) => log(`A connection to PostgreSQL was lost: ${error.message}`));
  // The error of a connection that is in use also rejects its query, which reports it.
  pool.on('connect', (client) => client.on('error', () => {}));

  /** @type {(from: pg.Pool | pg.PoolClient, name: string) => Promise<Uint8Array | undefined>} */
  const read = async (from, name) =>
    (await from.query(`SELECT state FROM ${TABLE} WHERE name = $1`, [name])).rows[0]?.state;

  /**
   * A lock on the name, unlike one on the row, also holds before that row exists.
   *
   * @type {(name: string, work: (client: pg.PoolClient) => Promise<unknown>) => Promise<void>}
   */
  const withLock = async (name, work) => {
    const client = await pool.connect();
    try {
      await client.query('BEGIN');
      await client.query('SELECT pg_advisory_xact_lock(hashtextextended($1, 0))', [name]);
      await work(client);
      await client.query('COMMIT');
      client.release();
    } catch (error) {
      // Closing the connection rolls the transaction back.
      client.release(true);
      throw error;
    }
  };

  const columns = 'name text PRIMARY KEY, state bytea NOT NULL, saved_at timestamptz NOT NULL';
  try {
    await withLock(TABLE, async (client) => {
      // Even CREATE TABLE IF NOT EXISTS needs the right to create tables.
      const { rows } = await client.query('SELECT to_regclass($1) AS found', [TABLE]);
      if (!rows[0].found) await client.query(`CREATE TABLE ${TABLE} (${columns})`);
    });
  } catch (error) {
    await pool.end();
    throw error;
  }

  return {
    read: (name) => read(pool, name),
    update: (name, merge) =>
      withLock(name, async (client) =>
        client.query(
          `INSERT INTO ${TABLE} VALUES ($1, $2, now())
           ON CONFLICT (name) DO UPDATE SET state = $2, saved_at = now()`,
          [name, merge(await read(client, name))],
        ),
      ),
    check: () => pool.query('SELECT 1'),
    close: () => pool.end(),
  };
}
