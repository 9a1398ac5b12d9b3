/** Replaces the code points from `start` up to `end` by `added`. */
export interface Hunk {
  readonly start: number;
  readonly end: number;
  readonly added: readonly string[];
}

/** The search is quadratic in the number of changes. Past this many, the middle is one hunk. */
const MAX_CHANGES = 1500;

/** Myers's search. For each number of changes, it gives how far each diagonal has come in `a`. */
function search(a: readonly string[], b: readonly string[]): Int32Array[] | undefined {
  const rounds: Int32Array[] = [];
  for (let changes = 0; changes <= MAX_CHANGES; changes++) {
    const last = rounds.at(-1);
    const round = new Int32Array(changes + 1);
    rounds.push(round);
    for (let removed = 0; removed <= changes; removed++) {
      let x = !last ? 0 : endsInAdd(last, removed) ? last[removed]! : last[removed - 1]! + 1;
      let y = x - removed + (changes - removed);
      while (x < a.length && y < b.length && a[x] === b[y]) [x, y] = [x + 1, y + 1];
      round[removed] = x;
      if (x === a.length && y === b.length) return rounds;
    }
  }
  return undefined;
}

/** Whether the best path with this many removals has an addition as its last change. */
function endsInAdd(last: Int32Array, removed: number): boolean {
  return removed === 0 || (removed < last.length && last[removed - 1]! < last[removed]!);
}

function hunksOf(a: readonly string[], b: readonly string[]): Hunk[] {
  const rounds = a.length && b.length ? search(a, b) : undefined;
  if (!rounds) return a.length || b.length ? [{ start: 0, end: a.length, added: b }] : [];
  const hunks: { start: number; end: number; added: string[] }[] = [];
  let removed = (rounds.length - 1 + a.length - b.length) / 2;
  for (let changes = rounds.length - 2; changes >= 0; changes--) {
    const isAdd = endsInAdd(rounds[changes]!, removed);
    if (!isAdd) removed--;
    const x = rounds[changes]![removed]!;
    const end = isAdd ? x : x + 1;
    if (hunks[0]?.start !== end) hunks.unshift({ start: x, end, added: [] });
    hunks[0]!.start = x;
    if (isAdd) hunks[0]!.added.unshift(b[x - removed + (changes - removed)]!);
  }
  return hunks;
}

/** The fewest changes that turn one row of code points into another, in order. */
export function diffText(before: readonly string[], after: readonly string[]): Hunk[] {
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shorter && before[head] === after[head]) head++;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const [a, b] = [before, after].map((points) => points.slice(head, points.length - tail));
  return hunksOf(a!, b!).map(({ start, end, added }) => ({
    start: start + head,
    end: end + head,
    added,
  }));
}

/** Makes the changes that lead from `base` to `own` in `other`, which has come from `base` too. */
export function mergeText(base: string, own: string, other: string): string {
  if (base === other) return own;
  const points = [...base];
  const parts = ['', ...points].map((point) => ({ point, behind: '' }));
  for (const side of [other, own]) {
    for (const { start, end, added } of diffText(points, [...side])) {
      for (let at = start; at < end; at++) parts[at + 1]!.point = '';
      // What is typed behind a character stays next to it, ahead of what others have put there.
      parts[start]!.behind = added.join('') + parts[start]!.behind;
    }
  }
  return parts.map(({ point, behind }) => point + behind).join('');
}

/** Where the place `offset` of `before` is in `after`. It stays behind the same character. */
export function moveOffset(before: string, after: string, offset: number): number {
  const [old, next] = [[...before], [...after]];
  const at = [...before.slice(0, offset)].length;
  let moved = at;
  for (const { start, end, added } of diffText(old, next)) {
    if (start < at) moved += added.length - (Math.min(end, at) - start);
  }
  return next.slice(0, moved).join('').length;
}
