import { configureSync, sync } from './standalone.js';

// It adds two functions to the global that statekeep.global.js has made.
const page = globalThis as { Statekeep?: object };
page.Statekeep = { ...page.Statekeep, configureSync, sync };
