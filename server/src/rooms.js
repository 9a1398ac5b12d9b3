/** PostgreSQL cannot index much longer names. */
const MAX_NAME_BYTES = 2000;

/** An empty segment, `.` or `..`, or one with a slash, a backslash or a control character. */
const PATH_LIKE = /^\.{0,2}$|[/\\\p{Cc}]/u;

/**
 * The room of a document, or nothing where its name is refused. A name starts with the path of the
 * client's address, which ends at the first `#`.
 *
 * @param {string} name
 * @param {readonly string[]} prefix The segments of the path at which the server is mounted.
 * @returns {string | undefined}
 */
export function roomOf(name, prefix) {
  if (Buffer.byteLength(name) > MAX_NAME_BYTES || /\p{Cc}/u.test(name)) return undefined;
  let segments;
  try {
    segments = name.split('#')[0].split('/').map(decodeURIComponent);
  } catch {
    return undefined;
  }
  if (segments.some((segment) => PATH_LIKE.test(segment))) return undefined;
  if (prefix.some((segment, i) => segment !== segments[i])) return undefined;
  return segments.slice(prefix.length).join('/') || undefined;
}

/**
 * @param {string} url The path and query of a request.
 * @param {readonly string[]} prefix The segments of the path at which the server is mounted.
 * @returns {boolean}
 */
export function isBelow(url, prefix) {
  const segments = url.split('?')[0].split('/').slice(1);
  try {
    const matches = prefix.every((segment, i) => segment === decodeURIComponent(segments[i]));
    return matches && segments.length > prefix.length;
  } catch {
    return false;
  }
}
