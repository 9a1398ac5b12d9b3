import { store, undoable } from 'statekeep';
import { sync } from 'statekeep/sync';

globalThis.Statekeep = { store, undoable, sync };
