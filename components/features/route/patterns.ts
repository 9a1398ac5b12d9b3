/** The parts of a path between its slashes. In a pattern, `:name` takes one, and `*` all the rest. */
export type Parts = readonly string[];

function decode(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

export function partsOf(path: string): Parts {
  return path.split('/').filter(Boolean).map(decode);
}

/** The whole pattern of a route inside `outer`. It may repeat the outer pattern, or go on from it. */
export function wholePattern(source: string, outer: Parts): Parts {
  const own = partsOf(source.trim());
  const start = outer.filter((part) => part !== '*');
  return start.every((part, at) => part === own[at]) ? own : [...start, ...own];
}

/** The whole patterns of all routes in `root`, at any depth. */
export function patternsIn(root: ParentNode, outer: Parts): Parts[] {
  return [...root.querySelectorAll('template')].flatMap((template) => {
    const source = template.getAttribute('data-route');
    const own = source === null ? [] : [wholePattern(source, outer)];
    return [...own, ...patternsIn(template.content ?? template, own[0] ?? outer)];
  });
}

export function matches(pattern: Parts, path: Parts): boolean {
  const rest = pattern.indexOf('*');
  if (rest < 0 ? path.length !== pattern.length : path.length < rest) return false;
  return pattern.every((part, at) => part === '*' || part[0] === ':' || part === path[at]);
}

/** What `path` has in the places of the pattern's parameters. */
export function paramsOf(pattern: Parts, path: Parts): Record<string, string> {
  return Object.fromEntries(
    pattern.flatMap((part, at) => {
      if (part === '*') return [['*', path.slice(at).join('/')]];
      return part[0] === ':' ? [[part.slice(1), path[at]!]] : [];
    }),
  );
}
