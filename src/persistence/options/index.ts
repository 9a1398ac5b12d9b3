import type { Option, OptionHost } from '../option.js';
import { excludeOption } from './exclude.js';
import { instantOption } from './instant/index.js';
import { migrateOption } from './migrate.js';
import { tabScopeOption } from './tab-scope.js';
import { ttlOption } from './ttl.js';

/** The one list of the options. Expiry comes first, so that no step migrates a value that is gone. */
export function createOptions(host: OptionHost): Option[] {
  return [
    ttlOption(host),
    migrateOption,
    excludeOption(host),
    tabScopeOption(host),
    instantOption(host),
  ];
}
