// A good post and a session that has run out both end in a redirect to a page. Only that page tells
// them apart. It is read as text, because a worker has no parser and Trusted Types forbid the page's.

const INERT = /<!--[^]*?-->|<(script|style|template|textarea)\b[^]*?<\/\1\s*>/gi;
const INPUT = /<input\b(?:=\s*"[^"]*"|=\s*'[^']*'|[^>])*/gi;
const ATTRIBUTE = /([^\s/=]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*))/g;

function attributeOf(tag: string, wanted: string): string {
  const found = [...tag.matchAll(ATTRIBUTE)].find(([, name]) => name!.toLowerCase() === wanted);
  return (found?.[2] ?? found?.[3] ?? found?.[4] ?? '').toLowerCase();
}

/** Whether a redirect has led to another page, which asks for one password that exists already. */
export async function isSignInPage(response: Response): Promise<boolean> {
  const isPage = /html/i.test(response.headers.get('Content-Type') ?? '');
  const { origin, pathname } = new URL(response.url);
  const isOwnPage = origin === globalThis.location?.origin && pathname === location.pathname;
  if (!isPage || isOwnPage) return false;
  const inputs = (await response.clone().text()).replace(INERT, '').match(INPUT) ?? [];
  const [first, second] = inputs.filter((tag) => attributeOf(tag, 'type') === 'password');
  return !!first && !second && !attributeOf(first, 'autocomplete').includes('new-password');
}
