/**
 * What is happening to the control. The store's changes are shown only while it is `idle`.
 * - `busy`: the binding is setting the control, or has yet to start. Events are not edits.
 * - `composing`: an input method has unfinished text in the control.
 */
export type Activity = 'idle' | 'busy' | 'composing';

/** How the user's last edit ended, for as long as that matters. */
export type LastEdit =
  /** It was written. If further keys make the text unreadable, `before` is stored again. */
  | { type: 'typed'; before: unknown }
  /** A radio button was picked. The next refresh checks that the state took the pick. */
  | { type: 'picked' }
  /** It could not be read, and the binding has marked the control as invalid. */
  | { type: 'unreadable' };
