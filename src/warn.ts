/** Gives a `console.warn` that says each message once, however often its mistake is made. */
export function createWarner(): (message: string) => void {
  const said = new Set<string>();
  return (message) => {
    if (said.has(message)) return;
    said.add(message);
    console.warn(message);
  };
}
