import '../../elements/core.js';
import { modifiers } from '../../template/bindings/handler.js';
import { listen, listensGlobally } from './listen.js';
import { readTrigger } from './trigger.js';

modifiers.fill((name) => {
  const trigger = readTrigger(name);
  return {
    type: trigger.type,
    isGlobal: listensGlobally(trigger),
    listen: (element, begin) => listen(trigger, element, begin),
  };
});
