import '../../elements/core.js';
import { blobAddresses } from '../../template/bindings/bound-value.js';
import { templateError } from '../../template/errors.js';
import type { Scope } from '../../template/scope.js';
import { running } from '../../template/watcher.js';

/** The types that no browser runs as a page, even where the user opens the address in a tab. */
const HARMLESS = /^(image|audio|video)\/(?!.*(svg|xml))[\w.-]+(;[^,]*)?$|^text\/vtt$/;

interface Shown {
  readonly blob: Blob;
  url: string | undefined;
}

/** For each element, the Blobs that it shows, by attribute. */
const shownBy = new WeakMap<Element, Map<string, Shown>>();
/** The scopes that end an element's addresses when they end themselves. */
const owners = new WeakMap<Element, Scope>();

function release(element: Element, name: string): void {
  const shown = shownBy.get(element);
  const url = shown?.get(name)?.url;
  if (url?.startsWith('blob:')) URL.revokeObjectURL(url);
  shown?.delete(name);
}

/** An SVG image must keep its type. As a `data:` URL it has no origin, so it cannot act for the site. */
function showSvg(element: Element, name: string, shown: Shown): void {
  const reader = new FileReader();
  reader.onload = () => {
    if (shownBy.get(element)?.get(name) === shown)
      element.setAttribute(name, (shown.url = reader.result as string));
  };
  reader.readAsDataURL(shown.blob);
}

function addressOfBlob(element: Element, name: string, blob: Blob): string | undefined {
  const isImage = element.matches('img,image,input[type=image]') || name === 'poster';
  if (!isImage && !element.matches('audio,video,source,track,a')) {
    throw templateError('A file shows only in an image, a medium, or a link that downloads it.');
  }
  const shown: Shown = { blob, url: undefined };
  shownBy.set(element, (shownBy.get(element) ?? new Map<string, Shown>()).set(name, shown));
  const scope = running?.scope;
  if (scope && owners.get(element) !== scope) {
    owners.set(element, scope);
    scope.onDispose(() =>
      shownBy.get(element)?.forEach((_, attribute) => release(element, attribute)),
    );
  }
  if (isImage && blob.type.startsWith('image/svg+xml')) showSvg(element, name, shown);
  else
    shown.url = URL.createObjectURL(
      HARMLESS.test(blob.type) ? blob : new Blob([blob], { type: 'application/octet-stream' }),
    );
  return shown.url;
}

blobAddresses.fill((element, name, value) => {
  const shown = shownBy.get(element)?.get(name);
  if (shown && shown.blob === value) return shown.url;
  release(element, name);
  return value instanceof Blob ? addressOfBlob(element, name, value) : value;
});
