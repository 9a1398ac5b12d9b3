import { isIPv4 } from 'node:net';

/** `host` is a name or an IP address. */
export function isLoopback(host: string): boolean {
  if (isIPv4(host)) return host.startsWith('127.');
  return ['localhost', '::1', '[::1]'].includes(host) || host.endsWith('.localhost');
}

function parse(address: string): URL | undefined {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  return url?.host ? url : undefined;
}

/** Unlike `url.origin`, this also works for an app's own scheme. */
function originOf(url: URL): string {
  return `${url.protocol}//${url.host}`;
}

/**
 * Gives the test for a request's Origin header. Any web page may open a socket to any server, also
 * to one on its visitor's own machine, so without tokens only this test keeps other sites out.
 */
export function originTest(
  origins: readonly string[],
  hasAuth: boolean,
): (origin: string | undefined) => boolean {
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
