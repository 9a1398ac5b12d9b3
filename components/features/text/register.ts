import '../../elements/core.js';
import { awaitBinding, textBinding } from '../../template/read-attributes.js';
import { prepareDataBind } from './text.js';

/** Without the controls feature, `data-bind` shows text, and a control waits for that feature. */
textBinding.fill((directive) => {
  const { source, label } = directive;
  const bindControl = awaitBinding('data-bind', source, label, [
    'data-bind on a control',
    'controls',
  ]);
  return prepareDataBind(directive, bindControl);
});
