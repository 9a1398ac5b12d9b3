import '../../elements/core.js';
import { pure } from '../../template/callee.js';
import { register } from '../../template/registry.js';
import { addDays, today } from './days.js';

register({
  functions: {
    today: { call: (_, { reader }) => today(reader) },
    now: { call: () => new Date() },
    addDays: pure(addDays),
  },
});
