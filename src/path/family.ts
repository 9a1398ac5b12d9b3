/** Whether `key` is `family`, in which each `*` stands for any text. */
export function matchesFamily(family: string, key: string): boolean {
  const [first, ...rest] = family.split('*');
  const last = rest.pop();
  if (last === undefined) return key === family;
  let at = key.startsWith(first!) ? first!.length : Infinity;
  for (const part of rest)
    at = key.includes(part, at) ? key.indexOf(part, at) + part.length : Infinity;
  return at + last.length <= key.length && key.endsWith(last);
}
