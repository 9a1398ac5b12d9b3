export const HELP = `Usage: statekeep-server [options]
       statekeep-server COMMAND [--dir FOLDER | --database URL] [--path PATH]

Syncs Statekeep's keys between devices. Pages connect to ws://HOST:PORT/ROOM.
GET /health answers 200, or 503 while edits cannot be stored. GET /metrics is for Prometheus.

  --port NUMBER         The port to listen on; 0 takes a free one. Default: 1234
  --host ADDRESS        The address to listen on. Any but loopback needs --auth.
                        Default: 127.0.0.1
  --path PATH           What stands before the room in an address, such as /sync
  --dir FOLDER          Where the rooms are stored as files. Default: data
  --database URL        Stores the rooms in PostgreSQL instead: postgres://…
  --redis URL           Relays edits between several instances: redis://…
  --auth FILE           A module that exports (token, room) => 'write' | 'read' | false
  --rules FILE          A module that exports validate, seed or onChange
  --origin ORIGIN       Also takes pages from this origin. May be repeated.
                        With --auth and no --origin, pages from anywhere may connect.
  --max-payload BYTES   The largest message. Default: 33554432 (32 MiB)
  --max-document BYTES  The largest document. Default: 67108864 (64 MiB)
  --max-cells NUMBER    The most cells of a document. Default: 600000
  --max-rate NUMBER     The most messages a second on one socket. Default: 2000
  --max-keys NUMBER     The most keys on one socket. Default: 1000
  --keep-sealed DAYS    How long a sealed document is kept for absent devices. Default: 90
  --log-format FORMAT   text, or json for one object a line. Default: text
  --help                Shows this text

Commands, which are safe beside a running server:

  rooms                 Lists the rooms with their keys, sizes and last changes
  export ROOM           Prints a backup
  restore ROOM FILE     Writes a backup into the room, as an ordinary edit
  compact ROOM          Removes every trace of deleted data
  purge ROOM            Deletes the room, on the server and on its devices

STATEKEEP_DATABASE and STATEKEEP_REDIS in the environment stand in for --database and
--redis, and keep passwords out of the list of processes.`;
