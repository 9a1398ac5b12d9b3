import { isIPv4 } from 'node:net';

/**
 * @param {string} host A name or an IP address.
 * @returns {boolean}
 */
export function isLoopback(host) {
  if (isIPv4(host)) return host.startsWith('127.');
  return ['localhost', '::1', '[::1]'].includes(host) || host.endsWith('.localhost');
}

/**
 * @param {string} address
 * @returns {URL | undefined}
 */
function parse(address) {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  return url?.host ? url : undefined;
}

/**
 * Gives the test for a request's Origin header. Any web page may open a socket to any server, also
 * to one on its visitor's own machine, so without tokens only this test keeps other sites out.
 *
 * @param {readonly string[]} origins
 * @param {boolean} hasAuth
 * @returns {(origin: string | undefined) => boolean}
 */
export function originTest(origins, hasAuth) {
  /** @type {(url: URL) => string} Unlike `url.origin`, this also works for an app's own scheme. */
  const originOf = (url) => `${url.protocol}//${url.host}`;
  const allowed = origins.map((origin) => {
    const url = parse(origin);
    if (url && !origin.includes('*')) return originOf(url);
    throw new Error(`"${origin}" is no origin. Give one such as https://app.example.com.`);
  });
  return (origin) => {
    // Only browsers send an origin, and any other client could claim whichever it liked.
    if (origin === undefined || (hasAuth && !allowed.length)) return true;
    const url = parse(origin);
    return !!url && (isLoopback(url.hostname) || allowed.includes(originOf(url)));
  };
}
