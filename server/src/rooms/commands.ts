import type { RoomInfo, SyncServer } from '../types.js';

/** The arguments that each command takes. */
export const COMMANDS = {
  rooms: [],
  export: ['ROOM'],
  restore: ['ROOM', 'FILE'],
  purge: ['ROOM'],
  compact: ['ROOM'],
} as const;

export interface RoomCommand {
  readonly name: keyof typeof COMMANDS;
  readonly room?: string;
  /** The text of the file to restore. */
  readonly backup?: string;
}

function table(rooms: RoomInfo[]): string {
  if (!rooms.length) return 'There are no rooms.\n';
  const rows = [
    ['ROOM', 'BYTES', 'CHANGED', 'KEYS'],
    ...rooms.map(({ room, size, changedAt, keys }) => [
      room,
      `${size}`,
      changedAt.toISOString(),
      // A key can hold characters that a terminal would obey.
      keys.map((key) => JSON.stringify(key).slice(1, -1)).join(', '),
    ]),
  ];
  const widths = [0, 1, 2].map((i) =>
    rows.reduce((most, row) => Math.max(most, row[i]!.length), 0),
  );
  return rows
    .map((row) => `${row.map((cell, i) => cell.padEnd(widths[i] ?? 0)).join('  ')}\n`)
    .join('');
}

/** Gives what the command prints. */
export async function runCommand(server: SyncServer, command: RoomCommand): Promise<string> {
  if (command.name === 'rooms') return table(await server.rooms());
  const room = await server.open(command.room!);
  switch (command.name) {
    case 'export':
      return (await room.export()).text();
    case 'restore':
      return `Restored ${(await room.restore(command.backup!)).join(', ')} in ${command.room}.\n`;
    case 'purge':
      await room.purge();
      return `Purged ${command.room}.\n`;
    case 'compact':
      await room.compact();
      return `Compacted ${command.room}.\n`;
  }
}
