/** Long enough for any browser to have begun the download. */
const URL_LIFE = 60_000;

/** Hands `blob` to the browser as a download called `name`. */
export function saveFile(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), URL_LIFE);
}
