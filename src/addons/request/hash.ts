/** What web storage keeps in place of a text that may name a person, as it outlives a logout. */
export function hashOf(text: string): string {
  let hash = 0;
  for (const sign of text) hash = Math.imul(hash ^ sign.codePointAt(0)!, 16777619);
  return (hash >>> 0).toString(36);
}
